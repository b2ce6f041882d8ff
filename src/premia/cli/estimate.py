"""`premia estimate`: one study on files, with no home, Prefect or Great Expectations."""

from premia.core.plugins import installed

COMMANDS = {
    command.name: (command.module, command.summary)
    for method in installed().loaded.methods
    if (command := method.command)
}
