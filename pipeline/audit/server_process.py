"""The temporary Prefect server: the API alone, on loopback, with its database in memory."""

import asyncio
import gc
import socket

from pipeline.audit.child import Parent

_CALLED = ("/admin", "/artifacts", "/csrf-token", "/events", "/flow_runs", "/flows")


def main() -> None:
    """Tells the parent its port at once, and later that it is ready."""
    parent = Parent()
    listener = socket.create_server(("127.0.0.1", 0))
    parent.send(listener.getsockname()[1])
    # Importing builds many objects that all stay; searching them for garbage only slows the start.
    gc.disable()
    asyncio.run(_serve(listener, parent))


async def _serve(listener: socket.socket, parent: Parent) -> None:
    import uvicorn
    from prefect.server.api import server as api

    # FastAPI prepares each router as a request first passes it, so those that a flow run calls go in front.
    api.API_ROUTERS = tuple(sorted(api.API_ROUTERS, key=lambda router: router.prefix not in _CALLED))  # type: ignore[assignment]
    app = api.create_app(ephemeral=True, webserver_only=True)
    await create_tables()
    gc.freeze()
    gc.enable()
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on", timeout_keep_alive=3600))
    serving = asyncio.create_task(server.serve([listener]))
    while not server.started and not serving.done():
        await asyncio.sleep(0.02)
    if server.started:
        parent.send("ready")
    await serving


async def create_tables() -> None:
    """Straight from Prefect's models: replaying its migrations takes twice as long as the rest of the start."""
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    async with (await database.engine()).begin() as connection:
        for table in database.Base.metadata.tables.values():
            await connection.execute(CreateTable(table))
            for index in table.indexes:
                if index.unique:
                    await connection.execute(CreateIndex(index, if_not_exists=True))


if __name__ == "__main__":
    main()
