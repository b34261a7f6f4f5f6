"""The command line's entry point."""

import importlib
import os
import pkgutil
import sys

import typer
from botocore.exceptions import BotoCoreError, ClientError

from frauddesk.cli import commands
from frauddesk.cli.output import complain
from frauddesk.errors import FraudDeskError
from frauddesk.startup import collect_less_often

app = typer.Typer(
    help="Fraud decisions that can be proved and replayed. Start with: frauddesk demo",
    epilog="Exit status: 0 fine; 1 it ran, and found rejected rows or a failed check; 2 it could not run.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,  # Those would print local variables, and so personal data.
)
for module in pkgutil.iter_modules(commands.__path__):
    app.add_typer(importlib.import_module(f"{commands.__name__}.{module.name}").app)


def main() -> None:
    collect_less_often()
    try:
        app(prog_name="frauddesk")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (FraudDeskError, BotoCoreError, ClientError, OSError) as error:
        complain(str(error))
        sys.exit(2)
