from collections import Counter
from dataclasses import asdict
from typing import Annotated

import typer

from frauddesk.aws.stack import Stack
from frauddesk.cli.options import AsJson, StackName
from frauddesk.cli.output import emit, heading, say
from frauddesk.doctor.examination import examine
from frauddesk.local.template import template_document

app = typer.Typer()
_COLOURS = {"ok": "green", "warning": "yellow", "failed": "red"}


@app.command()
def doctor(
    wait: Annotated[int, typer.Option(min=1, metavar="SECONDS", help="How long the test event may take.")] = 60,
    stack_name: StackName = None,
    as_json: AsJson = False,
) -> None:
    """Check a stack from end to end, and say how to mend what is wrong. It is safe in production."""
    resources = template_document()["Resources"].items()
    alarms = {name: each["Properties"] for name, each in resources if each["Type"] == "AWS::CloudWatch::Alarm"}
    counts = Counter[str]()
    for check, result in examine(Stack.named(stack_name), alarms, wait):
        counts[result.status] += 1
        if as_json:
            emit({"check": check} | {name: value for name, value in asdict(result).items() if value})
            continue
        say(f"{result.status:<8} {check:<18} {result.detail}", _COLOURS.get(result.status))
        if result.mend:
            say(f"{'':<27} {result.mend}")
    if not as_json:
        heading(", ".join(f"{count} {status}" for status, count in counts.most_common()))
    if counts["failed"]:
        raise typer.Exit(1)
