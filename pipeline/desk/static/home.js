import { takeUploads } from "./upload.js";

takeUploads();
