"""One module per `eexi` command, each imported only when it runs."""
