import asyncio
import signal

from tests.support.carriers import eventually
from tests.support.command import Command
from tests.support.folders import PARENT


async def test_every_node_reloads_at_the_command_and_at_a_hang_up(deployment):
    deployment.enrol(deployment.family())
    nodes = [await deployment.serve() for _ in range(1 if deployment.database.is_sqlite else 2)]
    for node in nodes:
        await node.reports()

    deployment.folder.edit("study.yaml", "Call 112.", "Call 999.")
    said = await asyncio.to_thread(Command(deployment.folder.path, **deployment.settings), "reload")
    assert said.count("now runs these files") == len(nodes)

    deployment.folder.edit("study.yaml", "late: 8 days", "late: 8")
    nodes[-1].process.send_signal(signal.SIGHUP)
    await eventually(lambda: "the old ones stay in use" in nodes[-1].log)
    await deployment.twilio.text(PARENT, "HELP")
    await eventually(lambda: "Call 999." in str(deployment.twilio.calls))

    deployment.folder.edit("study.yaml", "late: 8", "late: 9 days")
    nodes[-1].process.send_signal(signal.SIGHUP)
    await eventually(lambda: nodes[-1].log.count("now runs these files") == len(nodes))
