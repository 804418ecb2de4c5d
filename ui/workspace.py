"""One visitor's work. Results flow one way, and a change discards what comes after it."""

import copy
import secrets
import threading
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, Literal, TypeVar, get_args

from core.algebra.basis import Basis, first_basis
from core.errors import Choice, InputError
from core.filtering import Filtering, filter_groups
from core.law.discovery import Discovery
from core.law.result import Law
from core.preparation import Problem
from core.reading import READING
from core.saving.analysis import File, Setup
from core.saving.reopening import reopen
from core.settings import Settings
from core.units.constants import known_constant
from core.units.unit import split_quantity

from .jobs import Job
from .questions import Question, with_output_unit_asked

Stage = Literal["visit", "table", "problem", "basis", "discovery"]
SEARCH = "search"

_STAGES: tuple[Stage, ...] = get_args(Stage)
_OF_THE_COLUMNS = ("header_line", "shape")
_OF_THE_BASIS = ("basis", "repeating", "scale")
# The empty values that are a choice, not the lack of one.
_SWITCHED_OFF: tuple[tuple[str, object], ...] = (
    ("series", []), ("unknown_constants", False), ("header_line", 0), ("unit_line", 0),
)  # fmt: skip
_Value = TypeVar("_Value")


class Workspace:
    """A change that is refused raises InputError and leaves everything as it was.

    ticket: the secret by which its browser tab gets it back after a reload.
    changing: held during a change. A click starts a new run while the last may still read a file.
    discarded: why the last result is gone, until there is a new one.
    news: messages that the visitor has yet to see.
    question: a refused change that the visitor can still save by a choice; it raises nothing.
    remark: what to know about a result that was opened from a file.
    unread: a new table that could not be read, and whose lines the visitor may yet name.
    versions: for each stage, a number that grows whenever the stage is discarded.
    """

    def __init__(self) -> None:
        self.ticket = secrets.token_urlsafe(32)
        self.changing = threading.RLock()
        self.versions = dict.fromkeys(_STAGES, 0)
        self.news: list[str] = []
        self.discarded = ""
        self.colour: str | None = None
        self.discovery: Discovery | None = None
        self.opened_law: Law | None = None
        self.question: Question | None = None
        self.remark = ""
        self.unread: Setup | None = None
        self._data: tuple[Setup, Problem] | None = None
        self._kept: dict[Stage, dict[str, tuple[Hashable, Any]]] = {each: {} for each in _STAGES}
        self._jobs: dict[str, tuple[Stage, Job]] = {}

    @property
    def loaded(self) -> bool:
        return self._data is not None

    @property
    def ready(self) -> bool:
        """Whether there is a table that can be analysed."""
        return self.loaded and not self.problem.refusals

    @property
    def setup(self) -> Setup:
        return self._loaded_data()[0]

    @property
    def waiting(self) -> Question | None:
        """The question that holds up a change to the present table."""
        return self.question if self.question and not self.question.new_table else None

    @property
    def options(self) -> Mapping[str, Any]:
        """The keywords of `prepare` as the visitor wants them, with any change that is held up."""
        return (self.waiting.setup if self.waiting else self.setup).options

    @property
    def problem(self) -> Problem:
        return self._loaded_data()[1]

    @property
    def basis(self) -> Basis:
        return self.kept("basis", "basis", lambda: self._basis_for(self.setup.settings))

    @property
    def filtering(self) -> Filtering | None:
        """None where the inputs form no group."""
        basis, choice, seed = self.basis, self.setup.filtering, self.setup.settings.seed
        if not basis.size:
            return None
        return self.kept(
            "basis",
            "filtering",
            lambda: filter_groups(
                basis, slices=choice.slices, include_output=choice.include_output, seed=seed
            ),
            (choice.slices, choice.include_output, seed),
        )

    @property
    def suggested_count(self) -> int:
        filtering, choice = self.filtering, self.setup.filtering
        return filtering.spectra[choice.method].count_at(choice.threshold) if filtering else 0

    @property
    def run_settings(self) -> Settings:
        """The settings of the next search, with the count filled in where it is not learned."""
        settings, tutorial = self.setup.settings, self.setup.settings.method == "tutorial"
        if not (tutorial or self.setup.fix_count):
            return replace(settings, groups=None)
        count = self.suggested_count if settings.groups is None else settings.groups
        return replace(settings, groups=min(max(count, int(tutorial)), self.basis.size))

    @property
    def default_settings(self) -> Settings:
        """The search's defaults, with the basis, the scale and the formula that were chosen."""
        chosen = self.setup.settings
        return Settings(**{name: getattr(chosen, name) for name in (*_OF_THE_BASIS, "formula")})

    def load(self, setup: Setup) -> None:
        """Take a new table. Of the old settings, those that do not refer to a table stay."""
        self.unread = None
        if (problem := self._attempt(setup, None, new_table=True)) is None:
            return
        if self.loaded:
            new = {
                name: getattr(setup.settings, name)
                for name in (*_OF_THE_BASIS, "groups", "formula", "numbers", "row")
            }
            settings = replace(self.setup.settings, **new)
            setup = replace(setup, settings=settings, filtering=self.setup.filtering)
        self._discard("table", "the table changed")
        self._data = setup, problem

    def put_away(self) -> None:
        """Forget the table, with its settings and results."""
        self._discard("table")
        self._data = self.question = self.unread = None
        self.discarded = ""

    def restore(self, file: File) -> None:
        opened = reopen(file)
        self.put_away()
        if problem := opened.problem:
            if not opened.discovery:
                problem = with_output_unit_asked(problem, opened.setup)
            self._data = opened.setup, problem
        self.discovery, self.opened_law = opened.discovery, opened.law
        self.remark = opened.remark

    def open_law(self, law: Law | None) -> None:
        """Put a saved law before the visitor's own result, or with None, put it away."""
        discovery = self.discovery
        self._discard("discovery")
        self.discovery, self.opened_law = discovery, law

    def change_reading(
        self, options: Mapping[str, Any], hold: bool = False, **changes: File | None
    ) -> None:
        """Prepare the same file with other options, or another file of `dimensions` or `runs`.

        `hold`: a refusal becomes a question, even if it offers no choice.
        """
        old, wanted = self.setup, self.waiting.setup if self.waiting else self.setup
        files: dict[str, Any] = {"dimensions": wanted.dimensions, "runs": wanted.runs} | changes
        options = _without_empty(_with_units_in_constants(options))
        setup = replace(old, options=options, **files)
        if setup == old:
            self.question = None
            return
        same_table = all(options.get(name) == old.options.get(name) for name in READING)
        earlier = self.problem if same_table and setup.runs == old.runs else None
        if (problem := self._attempt(setup, earlier, new_table=False, hold=hold)) is None:
            return
        self._discard("problem", "the columns or their units changed")
        self._data = setup, problem
        if old.settings.formula:
            self.change_settings(formula=None)
            for text in old.settings.formulas:
                self.news.append(f"Your formula {text} was for the earlier result.")
        if old.settings.numbers or old.settings.row > 1:
            self.change_settings(numbers=None, row=1)
            self.news.append("Your numbers and your choice of a law were for the earlier result.")
        if old.settings.repeating or old.settings.scale is not None:
            try:
                self._basis_for(old.settings)
            except InputError:
                self.change_setup(settings=replace(old.settings, repeating=(), scale=None))
                self.news.append(
                    "Your scale and repeating variables no longer fit, and were reset."
                )

    def choose(self, choice: Choice) -> None:
        """Take a way out of the open question, or else of one of the problem's refusals."""
        question = self.question if self.question and choice in self.question.choices else None
        setup = question.setup if question else self.setup
        options = choice.taken(setup.options)
        if question and question.new_table:
            self.load(replace(setup, options=options))
        elif choice.option in _OF_THE_COLUMNS:
            self.change_layout(**{choice.option: choice.value})
        else:
            self.change_reading(options, hold=bool(question), dimensions=setup.dimensions)

    def undo(self) -> None:
        """Give up the changes that a question holds up."""
        self.question = None

    def change_layout(self, **options: Any) -> None:
        """As `change_options`, for those that may give the table other columns."""
        old = self.options
        try:
            self.change_options(**options)
        except InputError:
            kept = (name for name in old if name in READING and not isinstance(old[name], dict))
            self.change_options(**dict.fromkeys(old.keys() - set(kept)) | options)
            self.news.append("Your choices about the earlier columns no longer apply.")

    def change_options(self, **options: Any) -> None:
        """Set keywords of `prepare`; an empty value unsets one, unless it switches it off."""
        self.change_reading({**self.options, **options})

    def change_units(self, units: Mapping[str, str], **options: Any) -> None:
        """Set or empty some units. They came from a grid, so a refusal must not lose them."""
        merged = _without_empty({**self.options.get("units", {}), **units})
        self.change_reading({**self.options, **options, "units": merged}, hold=True)

    def change_settings(self, **changes: Any) -> None:
        old = self.setup.settings
        settings = replace(old, **changes)
        if any(getattr(settings, name) != getattr(old, name) for name in _OF_THE_BASIS):
            self._basis_for(settings)
            self._discard("basis", "the basis or the scale changed")
        self.change_setup(settings=settings)

    def compare_with(self, formulas: tuple[str, ...]) -> None:
        """Set these beside the result, in place of the earlier ones and with no new search."""
        from core.figures.printed import with_figures
        from core.literature.comparison import with_comparisons

        assert self.discovery is not None
        law = self.discovery.law
        law = replace(law, settings=replace(law.settings, formula=formulas))
        found = with_comparisons(replace(self.discovery, law=law), strict=True)
        self.discovery = with_figures(found)
        self.change_settings(formula=formulas)
        # The points of the figures carry the correlations' values.
        shelf = self._kept["discovery"]
        self._kept["discovery"] = {n: v for n, v in shelf.items() if not n.startswith("points")}

    def reset_settings(self) -> None:
        self.change_setup(settings=self.default_settings, fix_count=False)

    def change_filtering(self, **changes: Any) -> None:
        self.change_setup(filtering=replace(self.setup.filtering, **changes))

    def change_setup(self, **changes: Any) -> None:
        """For the choices that outdate no result."""
        self._data = replace(self.setup, **changes), self.problem

    def kept(
        self, stage: Stage, name: str, compute: Callable[[], _Value], given: Hashable = None
    ) -> _Value:
        """`compute()`, remembered until `stage` is discarded or `given` changes."""
        shelf = self._kept[stage]
        if name not in shelf or shelf[name][0] != given:
            shelf[name] = given, compute()
        return shelf[name][1]

    def keep(self, stage: Stage, name: str, value: object) -> None:
        self._kept[stage][name] = None, value

    def recall(self, stage: Stage, name: str, default: Any = None) -> Any:
        """What `keep` was given, or `default` once `stage` has been discarded."""
        return self._kept[stage].get(name, (None, default))[1]

    def job(self, name: str) -> Job | None:
        return self._jobs[name][1] if name in self._jobs else None

    def add_job(self, name: str, job: Job, stage: Stage) -> None:
        """The job and its result last until `stage` is discarded, or another takes its name."""
        self.drop_job(name)
        self._jobs[name] = stage, job

    def drop_job(self, name: str) -> None:
        if entry := self._jobs.pop(name, None):
            entry[1].cancel()

    def cancel_jobs(self) -> None:
        for _, job in list(self._jobs.values()):
            job.cancel("this tab had lost the server")

    def collect(self) -> None:
        """Adopt the result of a search that has finished."""
        job = self.job(SEARCH)
        if job and job.state == "done":
            self.drop_job(SEARCH)
            self._discard("discovery")
            self.discovery, self.discarded = job.result, ""

    def release(self) -> None:
        """Forget everything, for a visitor who has left."""
        self._discard("visit")
        self.put_away()

    def duplicate(self) -> "Workspace":
        """The same work, to go on with apart. Jobs that are under way stay with this one."""
        with self.changing:
            twin, fresh = copy.copy(self), Workspace()
            twin.ticket, twin.changing, twin.news = fresh.ticket, fresh.changing, fresh.news
            twin.versions = dict(self.versions)
            twin._kept = {stage: dict(shelf) for stage, shelf in self._kept.items()}
            twin._jobs = {name: each for name, each in self._jobs.items() if not each[1].active}
        return twin

    def _loaded_data(self) -> tuple[Setup, Problem]:
        if self._data is None:
            raise InputError("There is no table yet. Load one on the home page.")
        return self._data

    def _attempt(
        self, setup: Setup, earlier: Problem | None, new_table: bool, hold: bool = False
    ) -> Problem | None:
        try:
            problem = setup.prepare(earlier.table if earlier else None)
        except InputError as error:
            if error.choices or hold:
                self.question = Question(setup, str(error), error.choices, new_table)
                return None
            if new_table:
                self.question, self.unread = self.waiting, setup
            raise
        self.question = self.unread = None
        return with_output_unit_asked(problem, setup)

    def _basis_for(self, settings: Settings) -> Basis:
        return first_basis(self.problem.sample, settings)

    def _discard(self, stage: Stage, reason: str = "") -> None:
        outdated = _STAGES[_STAGES.index(stage) :]
        search = self.job(SEARCH)
        if reason and (
            self.discovery or (search and search.state in ("waiting", "running", "done"))
        ):
            what = "earlier result was discarded" if self.discovery else "search was stopped"
            self.discarded = f"The {what}, because {reason}."
            self.news.append(self.discarded)
        for each in outdated:
            self._kept[each] = {}
            self.versions[each] += 1
        for name, (needs, job) in list(self._jobs.items()):
            if needs in outdated:
                job.cancel(reason or "the table or its law changed")
                # One that was stopped stays, to say so. Of a search, `discarded` tells.
                if name == SEARCH or not (job.state == "cancelled" and job.error):
                    self.drop_job(name)
        self.discovery = self.opened_law = None
        self.remark = ""


def _without_empty(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: each for name, each in options.items() if each or (name, each) in _SWITCHED_OFF}


def _with_units_in_constants(options: Mapping[str, Any]) -> dict[str, Any]:
    """A unit that is given for a constant goes into its text, so that the two never disagree."""
    units, constants = dict(options.get("units", {})), dict(options.get("constants", {}))
    for name in units.keys() & constants.keys():
        known = known_constant(constants[name] or name)
        number = split_quantity(known.text if known else constants[name])[0]
        constants[name] = f"{number:.12g} {units.pop(name)}"
    return {**options, "units": units, "constants": constants}
