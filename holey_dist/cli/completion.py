"""`holey completion`: print a shell's completion script. It is made from the parser, so it is never out of date."""

import argparse

SHELLS = ("bash", "zsh", "fish", "tcsh")
PATHS = {"PIECE", "PATH", "FILE", "JOB", "DIR"}  # the metavars of arguments that may name a file or a folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", metavar="SHELL", type=str.lower, choices=SHELLS, help=", ".join(SHELLS))
    parser.epilog = """examples:
  eval "$(holey completion bash)"       in ~/.bashrc
  eval "$(holey completion zsh)"        in ~/.zshrc, after compinit
  holey completion fish | source        in ~/.config/fish/config.fish"""


def execute(args: argparse.Namespace) -> int:
    import shtab

    from holey_dist.cli.main import build_parser

    parsers: list[argparse.ArgumentParser] = [build_parser()]
    for parser in parsers:  # the list grows as the parsers of the subcommands are found
        for action in parser._actions:  # argparse has no public list of a parser's arguments
            if isinstance(action.choices, dict) and action.nargs == argparse.PARSER:
                parsers += action.choices.values()
            elif action.metavar in PATHS:
                vars(action)["complete"] = shtab.FILE
    print(shtab.complete(parsers[0], args.shell))
    return 0
