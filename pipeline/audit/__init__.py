"""The audit of whole archives. Its one public name is `pipeline.audit.flow.audit_archive`."""

import os

# Prefect starts its analytics as it is imported, and every module here that imports it comes after this one.
os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
)
