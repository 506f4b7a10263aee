"""The `sorpopt` command. It exits with 0 on success, 2 for a mistake in the input and 1 otherwise."""

import atexit
import gc
import io
import re
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

import sorpopt
from sorpopt.terminal import say, show_frame, show_table, show_values
from studies.errors import InputError, StudyWarning

app = typer.Typer(
    help="Design optimisation and techno-economic studies of solar and heat-driven sorption plants.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Model = Annotated[str, typer.Argument(help="A name from `sorpopt list`, a saved emulator, or file.py:function.")]
Weather = Annotated[Path | None, typer.Option(metavar="FILE", help="A year of weather.")]
Loads = Annotated[Path | None, typer.Option(metavar="FILE", help="A year of loads.")]
Site = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Say how to read those files; repeatable.")]
Preset = Annotated[
    str | None, typer.Option(metavar="NAME", help="Start from a publication's inputs, or a preset's file.")
]
Prices = Annotated[str | None, typer.Option(metavar="BOOK", help="A price book's name, or a file of prices.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace other results that are in the way.")]
Settings = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Fix an input; repeatable.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder for results; by default, under results/.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cores to use; by default, all.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Json = Annotated[bool, typer.Option("--json", help="Print one flat JSON object.")]


def _pairs(flag: str, settings: list[str] | None) -> dict[str, str]:
    """The NAME=VALUE arguments of a repeated flag."""
    pairs = {}
    for setting in settings or ():
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"{flag} {setting}: there is no value. Write {flag} NAME=VALUE, without spaces.")
        pairs[name.strip()] = value
    return pairs


def _typed(text: str) -> str | float:
    """A value as a study file would hold it: a whole number, another number, or text."""
    if re.fullmatch(r"[-+]?\d{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+]?\d*\.?\d+(e[-+]?\d+)?", text):
        return float(text)
    return text


def _site(settings: list[str] | None) -> dict[str, str | float]:
    return {name: _typed(text) for name, text in _pairs("--site", settings).items()}


def _print_version(asked: bool) -> None:
    if asked:
        say(f"sorpopt {sorpopt.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


@app.command()
def run(
    study: Annotated[str, typer.Argument(help="A study file, or a bundled study's name.")] = "default",
    weather: Weather = None,
    loads: Loads = None,
    site: Site = None,
    preset: Preset = None,
    prices: Prices = None,
    settings: Settings = None,
    out: Out = None,
    overwrite: Overwrite = False,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Overrides the study's seed.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Run a study and write its report."""
    from sorpopt.simulation import warn
    from studies.cases.options import Options
    from studies.results.folder import free_folder
    from studies.run.loading import load_study
    from studies.run.runner import run_study

    options = Options(
        weather=weather,
        loads=loads,
        site=_site(site),
        preset=preset,
        prices=prices,
        inputs=_pairs("--set", settings),
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
    )
    checked = load_study(study, options)
    if out is None:
        usual = Path("results") / Path(study).stem
        out = usual if overwrite else free_folder(checked, usual)
    findings = run_study(checked, out, overwrite=overwrite, show_progress=True)
    warn(findings.warnings)
    if as_json:
        show_values({**findings.summary, "report": str(out / "report.html")}, as_json)
        return
    say(f"\n{checked.title}", style="bold")
    if findings.answer:
        say("\n" + "\n".join(findings.answer))
    if lead := findings.lead:
        show_table(lead.grid.head, lead.grid.rows, numeric=True)
    for sentence in findings.sentences[len(findings.answer) :]:
        say(f"- {sentence}")
    say(f"\nReport: {out / 'report.html'}")


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw into this folder; by default, the same.")
    ] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Draw the report and the figures of stored results again."""
    path = sorpopt.report(folder, out=out, overwrite=overwrite)
    if as_json:
        show_values({**sorpopt.load(folder).summary, "report": str(path)}, as_json)
    else:
        say(f"Report: {path}")


@app.command()
def new(
    name: Annotated[str, typer.Argument(help="The name of a bundled study or a price book.")],
    file: Annotated[Path | None, typer.Argument(help="By default, NAME.toml.")] = None,
) -> None:
    """Write a bundled study or a price book out, to edit."""
    from studies.declare.prices import BOOKS

    path = sorpopt.new(name, file)
    arguments = f"--prices {path}" if name in BOOKS else path
    say(f"Wrote {path}. Edit it, then: sorpopt run {arguments}")


@app.command("list")
def list_(as_json: Json = False) -> None:
    """List the models, presets, price books and bundled studies."""
    table = sorpopt.catalogue()
    if as_json:
        owners = (table["model"] + ".").where(table["kind"] == "preset", "")
        show_values(dict(zip(table["kind"] + "." + owners + table["name"], table["summary"], strict=True)), as_json)
    else:
        show_frame(table)


@app.command()
def describe(model: Model, preset: Preset = None, prices: Prices = None, as_json: Json = False) -> None:
    """Show a model's inputs and outputs, with units, defaults and ranges."""
    table = sorpopt.describe(model, preset=preset, prices=prices)
    if as_json:
        cells = table.set_index("name").stack()
        show_values({f"{name}.{column}": value for (name, column), value in cells.items() if value != ""}, as_json)
        return
    inputs = table[table["kind"] == "input"]
    outputs = table[table["kind"] == "output"]
    meanings = inputs["meaning"] + " (" + inputs["source"] + ")"
    show_frame(inputs[["name", "unit", "default", "range"]].assign(**{"input (source)": meanings}))
    show_frame(outputs[["name", "unit"]].assign(output=outputs["meaning"]))


@app.command()
def simulate(
    model: Model,
    weather: Weather = None,
    loads: Loads = None,
    site: Site = None,
    preset: Preset = None,
    prices: Prices = None,
    settings: Settings = None,
    hourly: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a plant's year as CSV.")] = None,
    cycle: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a machine's cycle as CSV.")] = None,
    designs: Annotated[Path | None, typer.Option(metavar="FILE", help="Run a table of designs.")] = None,
    out: Out = None,
    overwrite: Overwrite = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Run one design, or a table of them."""
    from sorpopt import simulation
    from studies.cases.options import Options

    if designs and (hourly or cycle):
        flag = "--hourly" if hourly else "--cycle"
        raise InputError(f"{flag} traces one design, so it cannot go with --designs. Give that design by --set.")
    options = Options(
        weather=weather,
        loads=loads,
        site=_site(site),
        preset=preset,
        prices=prices,
        inputs=_pairs("--set", settings),
        jobs=jobs,
        scheduler=scheduler,
    )
    case = options.case(model)
    if designs:
        show_values(simulation.many(case, designs, out=out, overwrite=overwrite), as_json)
    else:
        outputs = simulation.one(case, hourly=hourly, cycle=cycle, out=out, overwrite=overwrite)
        show_values(outputs, as_json, units={each.name: each.unit for each in case.model.outputs})


@app.command("cycle-time")
def cycle_time(
    curve: Annotated[str, typer.Argument(help="A table of cycle_time_s, cop and shp_w_kg, or a model of one cycle.")],
    beta: Annotated[float | None, typer.Option(help="The weight of the adsorbent's price in F (Dias 2022).")] = None,
    gamma: Annotated[float | None, typer.Option(help="The weight of the fixed price in F; by default 0.")] = None,
    power_kw: Annotated[float | None, typer.Option(help="Also size the adsorbent, for this useful power.")] = None,
    settings: Settings = None,
    preset: Preset = None,
    prices: Prices = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a report.")] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Find the cycle time that makes useful heat or cold cheapest.

    Give --beta and --gamma, or prices by --set: heat_price_per_kwh, machine_price_per_kg, machine_price_fixed,
    adsorbent_mass_kg, machine_life_years, discount_rate and hours_per_year.
    """
    answer = sorpopt.cycle_time(
        curve,
        beta=beta,
        gamma=gamma,
        power_kw=power_kw,
        inputs=_pairs("--set", settings),
        preset=preset,
        prices=prices,
        out=out,
        overwrite=overwrite,
    )
    values = dict(answer)
    if out:
        values["report"] = str(out / "report.html")
    show_values(values, as_json)


@app.command()
def fit(
    table: Annotated[Path, typer.Argument(help="A row for each run.")],
    inputs: Annotated[str, typer.Option(metavar="A,B", help="The columns of inputs.")],
    outputs: Annotated[str, typer.Option(metavar="C,D", help="The columns of outputs.")],
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the emulator, to use as a model.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a report with parity plots.")] = None,
    overwrite: Overwrite = False,
    seed: Annotated[int, typer.Option(metavar="N", help="For the cross-validation.")] = 1,
    as_json: Json = False,
) -> None:
    """Fit an emulator to a table of runs."""
    from studies.analyses.base.findings import by_row
    from studies.cases.progress import stage
    from studies.files.saving import require_writable

    require_writable(filter(None, [save]), [table])
    with stage("Fitting the emulators", show=True):
        emulator = sorpopt.fit(table, inputs=inputs, outputs=outputs, seed=seed, out=out, overwrite=overwrite)
    files = {}
    if save:
        files["file"] = str(emulator.save(save, overwrite=overwrite))
    if out:
        files["report"] = str(out / "report.html")
    if as_json:
        show_values(by_row(emulator.scores, "output") | files, as_json)
        return
    show_frame(emulator.scores)
    say(f"Saved {save}. Use it as a model: sorpopt describe {save}" if save else "Add --save FILE to keep it.")
    say(f"Report: {files['report']}" if out else "Add --out DIR for parity plots, and for what drives each output.")


@app.command()
def weather(
    file: Path,
    tilt: Annotated[float | None, typer.Option(help="Add a plane at this tilt, in degrees.")] = None,
    azimuth: Annotated[float | None, typer.Option(help="Its azimuth in degrees; 180 is south.")] = None,
    site: Site = None,
    as_json: Json = False,
) -> None:
    """Show what a weather file holds."""
    show_values(dict(sorpopt.weather(file, tilt=tilt, azimuth=azimuth, site=_site(site))), as_json)


@app.command()
def loads(file: Path, site: Site = None, as_json: Json = False) -> None:
    """Show what a load file holds."""
    show_values(dict(sorpopt.loads(file, site=_site(site))), as_json)


@app.command()
def validate(
    weather: Weather = None,
    loads: Loads = None,
    site: Site = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the tables as the manual has them.")] = False,
    as_json: Json = False,
) -> None:
    """Show our values beside the published ones."""
    table = sorpopt.validate(weather=weather, loads=loads, site=_site(site))
    if as_json:
        figures = table.set_index(["model", "case", "quantity"])[["ours", "reference"]].stack()
        show_values({".".join(names): value for names, value in figures.items()}, as_json)
        return
    if markdown:
        from studies.page.markdown import validation_table

        for model, rows in table.groupby("model", sort=False):
            say(f"## {model}\n\n{validation_table(rows)}")
        return
    for (source, note), rows in table.groupby(["source", "note"], sort=False):
        say(f"Against {source}. {note}".strip(), style="bold")
        show_frame(rows.drop(columns=["source", "note"]))
    if weather is None:
        say("For Gupta's annual cases, give Phoenix's TMY2 year with --weather, and a house with --loads.")


def main() -> None:
    gc.set_threshold(100_000)  # imports and compilation make many objects, and few are garbage
    atexit.register(gc.freeze)  # nor need the last collection look at them
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page lacks some of the units' characters
            stream.reconfigure(errors="replace")
    said = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            say(f"Warning: {message}", stderr=True, style="yellow")

    with warnings.catch_warnings():
        warnings.simplefilter("always", StudyWarning)
        warnings.showwarning = show
        try:
            app(prog_name="sorpopt")
        except InputError as error:
            say(f"Error: {error}", stderr=True, style="red")
            sys.exit(2)
