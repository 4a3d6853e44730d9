"""The child's end of a `Worker`."""

import gc
import importlib
import inspect
import traceback

from pipeline.audit.child import Parent
from pipeline.audit.worker import forbid_core_dumps
from pipeline.desk.model import DeskError
from pipeline.desk.workers import Progress, WorkerError


def main() -> None:
    parent = Parent()
    forbid_core_dumps()
    gc.set_threshold(50_000, 10, 10)
    module = importlib.import_module(parent.receive())
    while True:
        name, arguments = parent.receive()
        function = getattr(module, name)
        if "progress" in inspect.signature(function).parameters:
            arguments += (lambda done, total: parent.send(Progress(done, total)),)
        try:
            parent.send(function(*arguments))
        except DeskError as error:
            parent.send(error)
        except MemoryError:
            parent.send(WorkerError("This file needs more memory than there is."))
        except OSError as error:
            parent.send(WorkerError(f"A file of the desk cannot be read or written: {error.strerror or error}."))
        except Exception as error:
            traceback.print_exc()
            parent.send(WorkerError(f"This file met a defect of ours: {error!r}. EEXI_DEBUG=1 shows where."))


if __name__ == "__main__":
    main()
