import click

from console.cli.main import main
from console.cli.overview import GROUPS
from tests.support.command import Command


def test_every_command_is_in_one_group():
    assert sorted(name for names in GROUPS.values() for name in names.split()) == sorted(main.commands)


def test_no_summary_is_cut_off(tmp_path):
    groups = {(): main} | {(name,): each for name, each in main.commands.items() if isinstance(each, click.Group)}
    for words, group in groups.items():
        shown = "".join(Command(tmp_path)(*words, "--help").split())
        for name, command in group.commands.items():
            first_sentence = " ".join(command.help.split()).split(". ")[0]
            assert name + "".join(first_sentence.split()) in shown
