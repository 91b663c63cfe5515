"""run and do."""

from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from line.bundled import DRILLS
from post.phrases import phrase, plural
from post.words import BadInput
from tui.cli import options
from tui.cli.terminal import print_event, recorder, say, verdict, warn
from tui.language import tr

if TYPE_CHECKING:
    from line.drill.results import Result
    from line.drill.runner import Failed
    from line.driver import Driver
    from line.plan.model import Plan


def run(
    drills: Annotated[
        list[str],
        Argument(
            help="Drill files, or names of bundled drills.", autocompletion=options.offering(DRILLS)
        ),
    ],
    line: Annotated[
        str | None,
        Option(help="A line to use in place of the drill's; with --attach, which running line."),
    ] = None,
    live: Annotated[bool, Option("--live", help="Start real processes for each drill.")] = False,
    attach: Annotated[bool, Option("--attach", help="Use the line that is running.")] = False,
    clock: options.Clock = None,
    link: options.Link = None,
    seed: options.Seed = 0,
    verbose: Annotated[bool, Option("--verbose", "-v", help="Print the events too.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the results as JSON.")] = False,
    junit: Annotated[
        str | None, Option(metavar="FILE", help="Write the results as JUnit XML too.")
    ] = None,
    record: options.Record = None,
    lang: options.Lang = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Run drills, each on a fresh line in virtual time."""
    from line.drill import results
    from line.drill.drill import load_drill
    from line.net.processes import running
    from line.net.transport.access import names_a_broker, read_access
    from line.plan.reader import load_plan, with_link
    from line.plan.track import check_clock

    if live and attach:
        raise BadInput(phrase("--live starts a line and --attach uses a running one. Choose one."))
    if attach and clock is not None:
        raise BadInput(phrase("a running line keeps its own clock. Drop --clock."))
    if attach and link is not None:
        raise BadInput(phrase("a running line keeps its own link. Drop --link."))
    if broker and not (live or attach):
        raise BadInput(
            phrase("virtual time uses no broker. Add --live or --attach, or drop --broker.")
        )
    if record and len(drills) > 1:
        raise BadInput(phrase("a recording holds one line. Give one drill, or drop --record."))
    speed = 1.0 if clock is None else clock

    def start(plan: "Plan") -> AbstractAsyncContextManager["Driver"]:
        if not (live or attach):
            from line.sim.simulation import Simulation

            return nullcontext(Simulation(plan, seed=seed, clock=speed))
        from line.net.live import watch_line
        from line.net.processes.launch import launch_line

        access = read_access(broker, key, ca_file)
        if attach:
            return watch_line(plan, access)
        embedded = not names_a_broker(broker)
        return launch_line(plan, access, embedded=embedded, clock=speed, seed=seed)

    def write_up(done: list["Result"]) -> None:
        if junit:
            results.write_junit(junit, done, drills[len(done) :])

    async def main() -> list["Result"]:
        plan = load_plan(line) if line and not attach else None
        if attach:
            from line.net.transport.discovery import ASKING_S, find_plan

            plan = await find_plan(read_access(broker, key, ca_file), line, ASKING_S)
        # Every drill is read before any runs, so that a slip in the last costs no time.
        loaded = [load_drill(drill, plan) for drill in drills]
        loaded = [replace(drill, plan=with_link(drill.plan, link)) for drill in loaded]
        for drill in loaded:
            check_clock(drill.plan, speed)
        done: list[Result] = []
        write_up(done)
        for drill in loaded:
            with recorder(record) as recorded:
                async with start(drill.plan) as driver:
                    if verbose and not as_json:
                        driver.listeners.append(print_event)
                    with recorded(driver):
                        done.append(result := await results.run_drill(drill, driver))
            write_up(done)
            if not as_json:
                say(f"{verdict(result.passed)}  {drill.name}")
            if result.failure:
                _tell(result.failure)
        return done

    done = running.run(main())
    failed = sum(not result.passed for result in done)
    passes = plural("{count} passed", "{count} passed", len(done) - failed)
    failures = plural("{count} failed", "{count} failed", failed)
    say(results.as_json(done) if as_json else f"{tr(passes)}, {tr(failures)}")
    if failed:
        raise Exit(1)


def do(
    statements: Annotated[list[str], Argument(help="Drill statements, one to an argument.")],
    lang: options.Lang = None,
    line: options.RunningLine = None,
    broker: options.Broker = None,
    key: options.Key = None,
    ca_file: options.CaFile = None,
) -> None:
    """Carry out drill statements on the running line."""
    from line.drill.drill import read_steps
    from line.drill.runner import Failed, Runner
    from line.net.live import watch_line
    from line.net.processes import running
    from line.net.transport.access import read_access
    from line.net.transport.discovery import ASKING_S, find_plan

    access = read_access(broker, key, ca_file)

    async def main() -> None:
        plan = await find_plan(access, line, ASKING_S)
        places = [tr(phrase("statement {number}", number=n)) for n in range(1, len(statements) + 1)]
        try:
            steps = read_steps(plan, statements, places)
        except BadInput as error:
            if len(statements) > 1 and not any(" " in each for each in statements):
                raise BadInput(
                    phrase('put each statement in quotes: "{words}"', words=" ".join(statements))
                ) from None
            raise error
        if not steps:
            raise BadInput(
                phrase(
                    'there is nothing to do. Give a statement: "{example}".',
                    example=f"{plan.names[0]} open 1",
                )
            )
        async with watch_line(plan, access) as live:
            runner = Runner(live)
            for step in steps:
                outcomes = await runner.carry_out(step)
                told = [tr(o) for o in outcomes if o.text and o.status != "already"]
                what = "; ".join(dict.fromkeys(told)) or phrase("ok")
                say(phrase("{where}: {what}", where=step.text, what=what))
            runner.finish(steps[-1])

    try:
        running.run(main())
    except Failed as failure:
        _tell(failure)
        raise Exit(1) from None


def _tell(failure: "Failed") -> None:
    warn(failure.report(tr))
