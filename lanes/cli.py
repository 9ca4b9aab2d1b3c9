"""The `emlane` command."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from datetime import date
from importlib import import_module
from pathlib import Path

from lanes import __version__, words
from lanes.backups.errors import BackupError
from lanes.commands.errors import CommandError
from lanes.datafolder import FolderInUseError
from lanes.evidence.errors import BadValueError
from lanes.evidence.values import parse_date, tidy
from lanes.words import gettext as _

ROLES = ("authority", "technician", "manager", "inspector")
CARS = ("clean", "marginal", "dirty")
_LANGUAGES = {"zh": words.CHINESE, "en": words.ENGLISH}


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    words.follow(lambda: _LANGUAGES[_system_language()])
    options = _parser().parse_args(arguments)
    options.language = _LANGUAGES[getattr(options, "lang", None) or _system_language()]
    words.follow(lambda: options.language)
    try:
        # Imported late, so that `judge` needs neither Django nor its start-up time.
        status: int = import_module(f"lanes.commands.{options.command}").run(options)
    except CommandError as error:
        return _fail(str(error), error.status)
    except BackupError as error:
        return _fail(str(error), 2)
    except FolderInUseError as error:
        return _fail(_("A lane is already running on %(folder)s. Stop it first.") % {"folder": error}, 2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except KeyboardInterrupt:
        return 130
    return status


def _fail(message: str, status: int) -> int:
    print(f"emlane: {message}", file=sys.stderr)
    return status


def _system_language() -> str:
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return "zh" if locale.startswith("zh") else "en"


def _parser() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--lang", choices=_LANGUAGES, default=argparse.SUPPRESS, help=_("the language of messages"))
    data = argparse.ArgumentParser(add_help=False, parents=[common])
    data.add_argument("--data", type=Path, metavar="DIR", help=_("the lane's data folder"))

    parser = argparse.ArgumentParser(prog="emlane", description=_("An emissions inspection lane."), parents=[common])
    parser.add_argument("--version", action="version", version=f"emlane {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, parent: argparse.ArgumentParser = data) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, parents=[parent])

    demo = command("demo", _("run a simulated lane on this machine"))
    demo.add_argument("--port", type=_port, help=_("the port to listen on"))
    demo.add_argument("--speed", type=_speed, default=1.0, help=_("simulated seconds to a real one, up to 50"))
    demo.add_argument("--manual", action="store_true", help=_("do not test cars by itself or open a browser"))
    demo.add_argument("--morning", action="store_true", help=_("start as a real lane does: closed, cold and unchecked"))
    demo.add_argument("--central", action="store_true", help=_("with a central server and a month of other lanes"))

    init = command("init", _("set up a real station and its first account"))
    init.add_argument("--station", metavar="NAME", help=_("the station's name"))
    init.add_argument("--station-code", metavar="CODE", help=_("the station's code, in letters and digits"))
    init.add_argument("--lane", metavar="NUMBER", help=_("the lane's number"))
    init.add_argument("--username", metavar="CODE", help=_("the sign-in code"))
    init.add_argument("--authority", metavar="CODE", help=_("the local authority's sign-in code"))
    _add_person_options(init)

    serve = command("serve", _("run the lane"))
    serve.add_argument("--host", default="127.0.0.1", help=_("the address to listen on; 0.0.0.0 lets tablets in"))
    serve.add_argument("--port", type=_port, default=8000, help=_("the port to listen on"))
    serve.add_argument("--backups", type=Path, metavar="DIR", help=_("where backups go from now on"))
    serve.add_argument("--plain-http", action="store_true", help=_("let any device in, without HTTPS or pairing"))
    _add_tls_options(serve)

    pair = command("pair", _("show the QR codes that pair a tablet"))
    pair.add_argument("--host", default="0.0.0.0", help=_("the lane's address, if this PC has several"))
    pair.add_argument("--port", type=_port, help=_("the port that the lane listens on"))
    pair.add_argument("--name", default="", help=_("the tablet's name"))

    replay = command("replay", _("play a port's capture through its driver"), common)
    replay.add_argument("file", type=Path, metavar="FILE")

    account = command("account", _("add, change or list accounts"))
    account.add_argument(
        "action", choices=("add", "change", "password", "disable", "enable", "list", "unlock", "lane-password")
    )
    account.add_argument("username", nargs="?", metavar="CODE", help=_("the sign-in code"))
    account.add_argument("--review", action=argparse.BooleanOptionalAction, help=_("may review inspections"))
    account.add_argument("--approve", action=argparse.BooleanOptionalAction, help=_("may approve inspections"))
    account.add_argument("--until", metavar="DAY", help=_("the account's last day, or never"))
    _add_person_options(account)

    judge = command("judge", _("judge evidence folders"), common)
    judge.add_argument("--json", action="store_true", help=_("print one JSON object for each folder"))
    judge.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")

    export = command("export", _("write a record's evidence folder"))
    export.add_argument("record", metavar="RECORD", help=_("the record's number"))
    export.add_argument("folder", type=Path, metavar="FOLDER")

    verify = command("verify", _("check every record and report, and judge each again"))
    verify.add_argument("--key", type=Path, metavar="FILE", help=_("a copy of the lane's public key, kept elsewhere"))

    selftest = command("selftest", _("prove this PC with one simulated inspection"))
    selftest.add_argument(
        "method", choices=("asm", "idle", "motorcycle", "scooter", "moped", "roadside", "evaporative")
    )
    selftest.add_argument("--vehicle", choices=CARS, help=_("clean if left out; at the roadside, dirty"))
    selftest.add_argument("--rules", metavar="NAME", help=_("another rule set, such as GB 18285-2018"))
    selftest.add_argument("--out", type=Path, metavar="FOLDER", required=True, help=_("where to leave the evidence"))
    summary = _("import, list and export what a roadside site saw")
    _add_roadside_actions(command("roadside", summary, common), data)

    enrol = command("enrol", _("tie this lane to a central server, or follow it to a new address"))
    enrol.add_argument("address", metavar="ADDRESS", help=_("the server's address"))
    enrol.add_argument("code", nargs="?", default="", metavar="CODE", help=_("the one-time code"))
    command("sync", _("bring a lane that is not running into step with its central server"))
    _add_central_options(command("central", _("run the central server, add an officer to it, or check it"), common))
    _add_upkeep_commands(command)
    return parser


def _add_upkeep_commands(command: Callable[[str, str], argparse.ArgumentParser]) -> None:
    backup = command("backup", _("back the lane up, even while it runs"))
    backup.add_argument("--to", type=Path, metavar="DIR", help=_("in place of where backups usually go"))
    backup.add_argument("--list", action="store_true", help=_("only list the backups that are there"))
    backup.add_argument("--nightly", action="store_true", help=_("pause while a test or a check is running"))

    restore = command("restore", _("put back from a backup what the lane has lost"))
    source_help = _("a backup, or a folder of them to take the newest from")
    restore.add_argument("source", nargs="?", type=Path, metavar="BACKUP", help=source_help)
    replace_help = _("go back to the backup's database, and set the present one aside")
    restore.add_argument("--replace", action="store_true", help=replace_help)
    number_help = _("a record number given today and since lost, so that it is not given again")
    restore.add_argument("--last-number", action="append", default=[], metavar="RECORD", help=number_help)

    command("doctor", _("check this PC and the lane, and say how to mend what is wrong"))
    command("status", _("say whether the lane is running, and whether it may be stopped"))
    command("migrate", _("back up a stopped lane's database and bring it up to this release"))


def _add_central_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=("serve", "officer", "verify"), default="serve")
    parser.add_argument("username", nargs="?", metavar="CODE", help=_("the sign-in code"))
    parser.add_argument("--data", type=Path, metavar="DIR", help=_("the folder of the embedded database and queue"))
    parser.add_argument("--database", metavar="URL", help=_("PostgreSQL, in place of the embedded database"))
    parser.add_argument("--queue", metavar="URL", help=_("Redis or Valkey, in place of the embedded queue"))
    parser.add_argument("--host", default="127.0.0.1", help=_("the address to listen on; 0.0.0.0 lets lanes in"))
    parser.add_argument("--port", type=_port, default=8100, help=_("the port to listen on"))
    parser.add_argument("--web", type=_count, default=2, metavar="N", help=_("web processes on this machine"))
    parser.add_argument("--workers", type=_count, default=1, metavar="N", help=_("workers on this machine"))
    _add_tls_options(parser)
    parser.add_argument("--name", help=_("the officer's name"))
    parser.add_argument("--password-stdin", action="store_true", help=_("read the password from standard input"))


def _add_tls_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tls-certificate", type=Path, metavar="FILE", help=_("serve HTTPS with this PEM file"))
    parser.add_argument("--tls-key", type=Path, metavar="FILE", help=_("its key, if that is in another file"))


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) > 256:
        raise argparse.ArgumentTypeError(_("give a number from 0 to 256"))
    return int(text)


def _add_roadside_actions(parser: argparse.ArgumentParser, data: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    take = actions.add_parser("import", parents=[data], help=_("take in a file of passes, weather or calibrations"))
    take.add_argument("--slope", type=float, metavar="DEGREES", help=_("the road's slope, in place of the site's"))
    take.add_argument("--kind", choices=("passes", "weather", "calibrations"), help=_("if its columns do not show it"))
    answer_help = _("answer a question about the file")
    take.add_argument("--answer", type=_answer, action="append", default=[], metavar="KEY=VALUE", help=answer_help)
    take.add_argument("--save-mapping", action="store_true", help=_("keep the answers for this device's later files"))
    take.add_argument("--preview", action="store_true", help=_("only show how it would be read"))

    cases = actions.add_parser("cases", parents=[data], help=_("list the cases"))
    cases.add_argument("--json", action="store_true", help=_("print one JSON object for each case"))

    export = actions.add_parser("export", parents=[data], help=_("write the passes to a CSV or xlsx file"))
    export.add_argument("--from", dest="first_day", type=_day, metavar="DAY")
    export.add_argument("--to", dest="last_day", type=_day, metavar="DAY")
    for action in (take, export):
        action.add_argument("file", type=Path, metavar="FILE")
        action.add_argument("--device", metavar="CODE", help=_("the device's code"))


def _answer(text: str) -> tuple[str, str]:
    key, equals, answer = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(_("write it as KEY=VALUE"))
    return key.strip(), answer.strip()


def _day(text: str) -> date:
    try:
        return parse_date(tidy(text))
    except BadValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _add_person_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--name", help=_("the person's name, as reports print it"))
    parser.add_argument("--badge", help=_("the person's public badge number"))
    parser.add_argument("--role", choices=ROLES)
    parser.add_argument("--password-stdin", action="store_true", help=_("read the password from standard input"))


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(_("a port is a number up to 65535; 0 picks a free one"))
    return int(text)


def _speed(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal() or not 1 <= float(text) <= 50:
        raise argparse.ArgumentTypeError(_("the speed is a number from 1 to 50"))
    return float(text)
