"""The list of commands in `checkback --help`: grouped by task, each with the whole first sentence of its own help."""

import click

GROUPS = {
    "Trying it": "demo init",
    "Writing the study": "check instruments import wording schema protocol rehearse",
    "Running the service": "serve reload doctor user",
    "Bringing families in": "enrol register stage consent approve randomise allocation links",
    "Day to day": "alerts event enter pause resume unlink unblind",
    "When a family leaves": "withdraw exit reinstate erase",
    "Data and reports": "export report score screen audit lock unlock",
    "Keeping the data safe": "backup restore rotate-key copy-to",
}
_THE_REST = "Other commands"
_NO_LIMIT = 1000


def keep_summaries_whole(group: click.Group) -> None:
    """Left to itself, click cuts a summary off at the edge of the terminal. One that is given to it is wrapped."""
    for command in group.commands.values():
        command.short_help = command.get_short_help_str(_NO_LIMIT)
        if isinstance(command, click.Group):
            keep_summaries_whole(command)


def list_commands(group: click.Group, formatter: click.HelpFormatter) -> None:
    listed = {title: names.split() for title, names in GROUPS.items()}
    listed[_THE_REST] = [name for name in group.commands if not any(name in names for names in listed.values())]
    width = max(map(len, group.commands))
    for title, names in listed.items():
        if names:
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), group.commands[name].short_help or "") for name in names])
