"""The algorithm of an operation, made from its declaration."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...engine.inputs.declarations import Choice, Option
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.models.risk import rulebook
from ...engine.operations import declarations as declared
from ...engine.operations.rulebook_parameter import RULEBOOK
from .. import compat
from ..running import definitions
from ..running.algorithm import Algorithm

if TYPE_CHECKING:
    from ..running.job import Job

_COMPUTED = 0.6  # the share of the progress at which the outputs start being written


class OperationAlgorithm(Algorithm):
    """The Processing algorithm of an engine operation: its parameters, its run and its outputs."""

    def __init__(self, operation: declared.Operation) -> None:
        super().__init__()
        self.operation = operation
        self.key, self.section = operation.name, operation.group
        self.title, self.summary, self.keywords = operation.title, operation.summary, operation.keywords

    def createInstance(self) -> OperationAlgorithm:
        return type(self)(self.operation)

    def paragraphs(self) -> list[object]:
        methods = [f"{method.name}. {method.formula} {method.verification}" for method in self.operation.methods]
        return [self.summary, *self.operation.remarks(), *methods]

    def options(self, spec: Choice) -> Sequence[Option]:
        if spec.name == "effect" and self.operation.effects:
            return [option for option in spec.options if option.value in self.operation.effects]
        return spec.options

    def declare(self) -> None:
        self.add_parameters(self.operation.parameters)
        for spec in self.operation.required:
            compat.set_required(self.parameterDefinition(spec.name.upper()))
        for output in self.operation.outputs:
            if isinstance(output, declared.NumberOutput):
                self.addOutput(definitions.number_output(output))
            elif not isinstance(output, declared.PackageOutput):
                self.addParameter(definitions.destination(output))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> Any:
        """A required option that is empty is left to the engine, which says more than QGIS of what is expected."""
        names = [spec.name.upper() for spec in self.operation.required]
        stand_ins = {name: "?" for name in names if not parameters.get(name)}
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    def compute(self, job: Job) -> declared.Results:
        from ..running.arguments import JobArguments

        with rulebook.applied(self.inherited_rulebook(job)):
            return self.operation.compute(JobArguments(job), job.log.step(0.05, _COMPUTED))

    def inherited_rulebook(self, job: Job) -> rulebook.Rulebook:
        """Without RULEBOOK, the tables of the dossier that INPUT comes from, so that the result agrees with it."""
        from ..site import rulebooks
        from ..writing.file_claims import source_of

        if RULEBOOK not in self.operation.parameters or job.has(RULEBOOK.name):
            return rulebook.OWN
        layer = job.map_layer("INPUT")
        path = None if layer is None else source_of(layer)[0]
        book = rulebooks.of_dossier(path) if path else rulebook.OWN
        if book.corrected:
            job.log.info(tr("RULEBOOK is empty, so the corrected tables of the dossier are used."))
        return book

    def execute(self, job: Job) -> None:
        results = self.compute(job)
        wanted = [output for output in self.operation.outputs if _is_wanted(job, output)]
        for output, log in job.log.step(_COMPUTED, 1).steps(wanted):
            result = declared.made(results[output.name], log.step(0, 0.4))
            _write(job, output, result, log.step(0.4, 1))


def _is_wanted(job: Job, output: declared.AnyOutput) -> bool:
    return output.name == "OUTPUT" or isinstance(output, declared.NumberOutput) or job.outputs.wants(output.name)


def _write(job: Job, output: declared.AnyOutput, result: Any, log: Log) -> None:
    if isinstance(output, declared.LayerOutput):
        job.outputs.layer(output.name, result, log)
    elif isinstance(output, declared.RasterOutput):
        job.outputs.raster(output.name, result, log)
    elif isinstance(output, declared.NumberOutput):
        job.outputs.results[output.name] = result
    else:
        _print_note(job, output.name, result, log)


def _print_note(job: Job, name: str, content: Any, log: Log) -> None:
    from ..layouts import note
    from ..running import main_thread

    def write(path: Any) -> None:
        main_thread.run(lambda own_log: note.write(path, content, own_log), log)

    job.outputs.file(name, write)
