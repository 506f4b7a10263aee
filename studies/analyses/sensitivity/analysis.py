"""The section [sensitivity], its checks and its run."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from pydantic import Field

from studies.analyses.base.analysis import Analysis, ResultTable
from studies.analyses.base.context import Context
from studies.analyses.base.findings import Deferred, Findings
from studies.analyses.base.study import AnalysisSection, Study, require_few_designs
from studies.analyses.sensitivity.indices import Method, StudyIndices, by_given_data, by_morris, by_sobol
from studies.analyses.sensitivity.report import sensitivity_section, sensitivity_sentences
from studies.cases.auto_ranges import around, auto_variables
from studies.cases.case import Case
from studies.cases.sizes import parts_of
from studies.declare import sources
from studies.declare.run_table import RunTable, read_for
from studies.errors import InputError, unknown
from studies.files.tables.document import open_file
from studies.page.wording import amount, listed


class SensitivitySection(AnalysisSection):
    outputs: list[str] = Field(min_length=1)
    method: Method = "sobol"
    groups: bool | dict[str, list[str]] = False
    trajectories: int = Field(default=50, ge=4, le=10000)
    table: str | None = None
    second_order: bool = False
    tolerance: float = Field(0.05, gt=0, lt=1)
    max_samples: int = Field(16384, ge=16, le=2**20)

    def needs_many_runs(self) -> bool:
        return self.method == "sobol"

    def emulated_outputs(self, main_outputs: Sequence[str]) -> Sequence[str]:
        return self.outputs


class Sensitivity(Analysis[SensitivitySection, StudyIndices]):
    name = "sensitivity"
    schema = SensitivitySection
    takes_one_model = True
    tables = (
        ResultTable(
            "sensitivity",
            "First-order and total indices with their 95% intervals, a row per output and input or group.",
        ),
        ResultTable("interactions", "Second-order Sobol indices, a row per output and pair of inputs."),
        ResultTable(
            "screening",
            "Morris's mean absolute effect with its 95% interval, and its spread `sigma`, a row per output and input.",
        ),
    )

    def __init__(self, study: Study, section: SensitivitySection) -> None:
        super().__init__(study, section)
        case = study.case
        if (section.method == "given-data") != bool(section.table):
            raise InputError(
                f'{self.place()}: method = "given-data" and table = "FILE" go together. Give both, or neither.'
            )
        if section.method != "sobol" and (section.groups or section.second_order):
            raise InputError(f"{self.place()}: groups and second_order are for Sobol's method. Leave them out.")
        for name in section.outputs:
            study.output(name, self.place("outputs"))
        if not section.table:
            study.require_varying(case.varying)
        require_few_designs(section.max_samples * (2 * len(case.varying) + 2), self.place(), "max_samples")
        self.groups = _groups(case, section.groups, self.place("groups"))
        self.sample: RunTable | None = None
        if section.table:
            self.sample = _read_sample(case, study.source.path(section.table))
            self.sets_inputs = list(self.sample.inputs)
            self.input_warnings = self.sample.warnings

    def input_files(self) -> Mapping[str, Path]:
        return {"table": self.study.source.path(self.section.table)} if self.section.table else {}

    def section_as_run(self, name_of: Callable[[Path], str]) -> SensitivitySection:
        return self.section.model_copy(update={key: name_of(path) for key, path in self.input_files().items()})

    def _case(self, context: Context) -> Case:
        """An "auto" range spans all that a search might need, so the indices take its part near the best design."""
        featured = context.featured
        return around(featured.case, featured.row) if featured else around(self.study.case, None)

    def run(self, context: Context) -> StudyIndices:
        case, section, seed = self._case(context), self.section, self.study.seed
        outputs = list(dict.fromkeys(section.outputs))
        context.sources.add(sources.SALIB)
        with context.stage("Finding what drives the results", "samples") as progress:
            if self.sample:
                return by_given_data(case, outputs, self.sample, seed)
            if section.method == "morris":
                return by_morris(context.emulated(case), outputs, trajectories=section.trajectories, seed=seed)
            return by_sobol(
                context.emulated(case),
                outputs,
                groups=self.groups,
                second_order=section.second_order,
                tolerance=section.tolerance,
                max_samples=section.max_samples,
                seed=seed,
                progress=progress,
            )

    def findings(self, context: Context, found: StudyIndices) -> Findings:
        model = self.study.case.model
        name = "screening" if found.method == "morris" else "sensitivity"
        summary = {}
        if found.sobol:
            summary = {
                "sobol_samples": found.sobol.samples,
                "sobol_evaluations": found.sobol.evaluations,
                "sobol_converged": found.sobol.converged,
            }
        return Findings(
            tables={name: found.table, "interactions": found.pairs},
            summary=summary,
            sentences=Deferred(sensitivity_sentences, model, found),
            warnings=found.warnings,
            sections=Deferred(lambda: [sensitivity_section(model, found, self._ranges_text(context))]),
        )

    def _ranges_text(self, context: Context) -> list[str]:
        """A paragraph on the ranges that stood in for "auto" ones, if any did."""
        if self.sample or not (auto := auto_variables(self.study.case)):
            return []
        case = self._case(context)
        spans = []
        for declared in map(case.model.input, auto):
            low, high = case.variables[declared.name].ends
            spans.append(f"{declared.title} from {amount(declared, low)} to {amount(declared, high)}")
        featured = context.featured
        has_parts = featured and parts_of(featured.case, featured.row)
        centre = featured.phrase if featured and has_parts else "a usual size for these loads"
        return [f"The ranges reach half below and half above {centre}, with every part present: {listed(spans)}."]


def _read_sample(case: Case, path: Path) -> RunTable:
    sample = read_for(case.model, open_file(path))
    if sample.inputs.columns.empty:
        raise InputError(f"{path}: no column is an input of {case.model.name}. Name them as `sorpopt describe` does.")
    return sample


def _usual_group(case: Case, name: str) -> str:
    if name in case.variables:
        return "design"
    return "prices" if case.model.input(name).is_financial else "physics"


def _groups(case: Case, asked: bool | Mapping[str, Sequence[str]], place: str) -> list[str] | None:
    """The group of each input that varies, if groups are asked for. One that no group names is a group by itself."""
    if not asked:
        return None
    if isinstance(asked, bool):
        groups = [_usual_group(case, name) for name in case.varying]
    else:
        group_of: dict[str, str] = {}
        for group, names in asked.items():
            for name in names:
                if name not in case.varying:
                    raise unknown("variable", name, case.varying, place)
                if name in group_of:
                    raise InputError(f"{place}: a variable is in two groups. Keep it in one.")
                group_of[name] = group
        groups = [group_of.get(name, name) for name in case.varying]
    if len(set(groups)) < 2:
        raise InputError(f"{place}: all the variables are in one group. Give some a distribution, or name the groups.")
    return groups
