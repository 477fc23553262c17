"""The `terminal-value` command."""

import argparse
import sys
from pathlib import Path

from engine.errors import ValuationError


def entry_script() -> Path:
    """app.py: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "site" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="terminal-value",
        usage="%(prog)s [--server.port 8501 ...] | %(prog)s COMMAND",
        description="With no command, start the dashboard and pass every flag on to `streamlit run`.",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog=parser.prog)
    value = commands.add_parser("value", help="print a valuation's result and findings")
    value.add_argument("source", metavar="LINK_OR_SAVED_FILE")
    value.add_argument("--json", action="store_true", help="print JSON, with rates as fractions")
    value.add_argument("--excel", type=Path, metavar="FILE", help="also write the workbook")
    value.add_argument("--summary", type=Path, metavar="FILE", help="also write a one-page summary, as HTML")
    audit = commands.add_parser(
        "audit",
        help="list the faults and doubts of DCF workbooks",
        description="Audit DCF workbooks. The files stay on this machine.",
        epilog="The exit status is 0 with no fault, 1 with any, and 2 if a file could not be read.",
    )
    audit.add_argument("files", nargs="+", metavar="FILE", help="an .xlsx or .xlsm workbook")
    audit.add_argument("--json", action="store_true", help="print a list in JSON, in the order given")
    commands.add_parser("download-industries", help="fetch the industry workbooks from their publisher")
    summarise = commands.add_parser("summarise-industries", help="write the sector table from workbooks")
    summarise.add_argument("folder", type=Path)
    summarise.add_argument("output", type=Path)

    given = sys.argv[1:]
    if not given or (given[0].startswith("--") and given[0] != "--help"):
        from streamlit.web.cli import main as streamlit

        streamlit(["run", str(entry_script()), *given], prog_name="streamlit")
        return
    try:
        _run(parser.parse_args(given))
    except ValuationError as error:
        sys.exit(str(error))


def _run(arguments: argparse.Namespace) -> None:
    if arguments.command == "value":
        from dashboard.value_command import run

        text = run(arguments.source, as_json=arguments.json, excel=arguments.excel, summary=arguments.summary)
        # A console that lacks a character, such as the minus sign, must not cost the result.
        print(text.encode(sys.stdout.encoding, "replace").decode(sys.stdout.encoding))
    elif arguments.command == "audit":
        from dashboard import audit_command

        sys.exit(audit_command.run(arguments.files, as_json=arguments.json))
    elif arguments.command == "download-industries":
        from engine.sectors.download import download_industries

        folder = download_industries(
            lambda done, total, name: print(f"{done}/{total} {name}", file=sys.stderr)
        )
        print(f"Saved in {folder}")
    else:
        from engine.sectors.summary import write_summary

        write_summary(arguments.folder, arguments.output)
        print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
