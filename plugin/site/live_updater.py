"""Zones that follow the site's edits, computed on another thread."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

from qgis.PyQt.QtCore import QCoreApplication, QObject, QRunnable, QThreadPool, QTimer, pyqtSignal

from ...engine.geometry.layers import Layer
from ...engine.geometry.type_aliases import Geometry
from ...engine.messages.errors import InputError
from ...engine.messages.log import CancelledError, Log
from ...engine.messages.remarks import Review
from ...engine.messages.text import tr
from ...engine.models.risk import rulebook
from ...engine.pipeline import SITE_CACHES
from ...engine.planning.level_updates import LevelUpdater
from ...engine.report import points
from ...engine.site import live_zones, wall_drawing
from ...engine.site.accidents import Assessed
from ...engine.site.content import Site
from ...engine.sources.settings import Settings
from .open_site import OpenSite

_POOL = "EffectZonesLive"
_REFRESH_MS = 150  # while results keep coming
_OUTLINE_MS = 30  # gathers the outlines of one edit, and spares the flicker of one whose zones come at once


@cache  # keeps the Python wrappers of the queued work alive
def pool() -> QThreadPool:
    """The pool of live updates. Its one thread never ends, as QGIS caches each CRS that a thread has made."""
    application = QCoreApplication.instance()
    if (found := application.findChild(QThreadPool, _POOL)) is None:
        found = QThreadPool(application, objectName=_POOL, maxThreadCount=1, expiryTimeout=-1)
    return found


class Work(QRunnable):
    """A function for the pool to run."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__()
        self._work = work

    def run(self) -> None:
        self._work()


class LiveUpdater(QObject):
    """Recomputes the site's zones on a worker thread after each edit, and emits `refreshed`."""

    refreshed = pyqtSignal()
    _to_main_thread = pyqtSignal(object)  # something to do on the main thread

    def __init__(self, site: OpenSite) -> None:
        super().__init__()
        self._site, self._run_token = site, object()
        self.results: dict[str, live_zones.PhenomenonResult] = {}  # never one that is out of date
        self.outlines: dict[str, Geometry] = {}  # provisional, of results that are awaited: for the screen alone
        self.remarks, self._assessed = live_zones.SiteRemarks(), Assessed()
        self._dossier_points: list[points.Point] = []  # those that only the last dossier found
        self.rulebook = rulebook.OWN  # that of the results
        self.levels: Layer | None = None
        self._level_updater = LevelUpdater()  # for the worker thread
        self.problem = ""  # why there are no zones, or no levels
        self.wants_levels = self.is_busy = False
        self._refresh_timer = QTimer(self, singleShot=True, timeout=self.refreshed)
        self._to_main_thread.connect(self._call)
        site.changed.connect(self.follow)
        self.state = live_zones.SiteSnapshot(Site(None), Settings())
        self.follow()

    def follow(self) -> None:
        self._run_token, self.levels, self.problem, self.is_busy = object(), None, "", True
        self.outlines = {}
        self.digest = self._site.digest()  # of the site that `results` and `site_hazard_levels` come from
        site, token = self._site.site(), self._run_token
        try:
            self._site.check()
            self._take_rulebook(self._site.rulebook())
            with rulebook.applied(self.rulebook):
                self.state = live_zones.SiteSnapshot(site, self._site.zone_settings(), self._assessed, self.state)
        except InputError as error:
            self.state, self.results = live_zones.SiteSnapshot(site, Settings(), self._assessed), {}
            self.problem, self.is_busy = str(error), False
        else:
            self.results = self.state.fitting(self.results)
            if self.state.accidents.is_current:
                work = partial(self._compute, token, self.state, dict(self.results), self.wants_levels)
            else:
                work = partial(self._assess, token, site, self._assessed)
            pool().start(Work(partial(self._run, token, self.rulebook, work)))
        self.refreshed.emit()

    def _take_rulebook(self, book: rulebook.Rulebook) -> None:
        """Other tables may give a frequency another class, so no result is kept."""
        if book.corrected != self.rulebook.corrected:
            self.results, self._assessed = {}, Assessed()
        self.rulebook = book

    def stop(self) -> None:
        self._run_token = object()
        self._refresh_timer.stop()
        self.blockSignals(True)

    def _run(self, token: object, book: rulebook.Rulebook, work: Callable[[Log], None]) -> None:
        """On the worker thread."""
        try:
            with rulebook.applied(book):
                work(Log(is_cancelled=lambda: token is not self._run_token))
        except CancelledError:
            pass
        except InputError as error:
            self._report(token, problem=str(error), is_busy=False)
        except Exception:  # on this thread, it would end QGIS
            problem = tr("The calculation failed: {reason}", reason=traceback.format_exc())
            self._report(token, problem=problem, is_busy=False)

    def _report(self, token: object, **changes: Any) -> None:
        self._to_main_thread.emit(lambda: self._apply_changes(token, changes))

    def _assess(self, token: object, site: Site, earlier: Assessed, log: Log) -> None:
        """Find the accidents of the items that changed. Their zones come in the next run."""
        log.check()
        assessed = live_zones.assess_for_forms(site, log, earlier)
        self._to_main_thread.emit(lambda: self._store_assessed(token, assessed))

    def _store_assessed(self, token: object, assessed: Assessed) -> None:
        if token is self._run_token:
            self._assessed = assessed
            self.follow()

    def _compute(
        self,
        token: object,
        state: live_zones.SiteSnapshot,
        results: dict[str, live_zones.PhenomenonResult],
        wants_levels: bool,
        log: Log,
    ) -> None:
        def publish(name: str, result: live_zones.PhenomenonResult) -> None:
            results[name] = result
            self._to_main_thread.emit(lambda: self._store_result(name, result))

        def publish_outline(name: str, outline: Geometry) -> None:
            self._to_main_thread.emit(lambda: self._store_outline(token, name, outline))

        remarks = live_zones.update(state, results, publish, log, SITE_CACHES, publish_outline)
        self._report(token, remarks=remarks, is_busy=wants_levels)
        if wants_levels:
            self._report(
                token, levels=live_zones.site_hazard_levels(state, results, log, self._level_updater), is_busy=False
            )

    def _call(self, work: Callable[[], object]) -> None:
        work()

    def _store_result(self, name: str, result: live_zones.PhenomenonResult) -> None:
        if self.state.fitting({name: result}):
            self.results[name] = result
            self.outlines.pop(name, None)
            self._refresh_within(_REFRESH_MS)

    def _store_outline(self, token: object, name: str, outline: Geometry) -> None:
        if token is self._run_token and name not in self.results:
            self.outlines[name] = outline
            self._refresh_within(_OUTLINE_MS)

    def _refresh_within(self, delay_ms: int) -> None:
        if not self._refresh_timer.isActive() or self._refresh_timer.remainingTime() > delay_ms:
            self._refresh_timer.start(delay_ms)

    def _apply_changes(self, token: object, changes: dict[str, Any]) -> None:
        if token is self._run_token:
            for name, value in changes.items():
                setattr(self, name, value)
            self.outlines = {}  # the zones have all come, or have failed
            self._refresh_timer.stop()
            self.refreshed.emit()

    def points_to_check(self) -> list[points.PointGroup]:
        """The points of the zones, and those that only the last dossier found; the open ones first."""
        return live_zones.points_to_check(self.state, self.results, self.remarks, self._dossier_points)

    def take_review(self, review: Review) -> None:
        """Keep, until the next dossier, the points of this one that the zones alone do not give."""
        groups = live_zones.points_to_check(self.state, self.results, self.remarks)
        known = {point.key for group in groups for point in group.points}
        self._dossier_points = [point for point in points.points_of(review) if point.key not in known]

    def idle_walls(self, walls: Iterable[str]) -> dict[str, list[str]]:
        """Why each of these walls screens nothing. It lacks those that do, or have an error, or are not known yet."""
        if self.is_busy or not self.results or self.missing():
            return {}
        errors = dict(self.remarks.wall_errors)
        return wall_drawing.idle_walls((wall for wall in walls if wall not in errors), self.results)

    def missing(self) -> list[str]:
        """The phenomena whose zones are not on the map, and the rows of equipment that are invalid or awaited."""
        accidents = self.state.accidents
        names = [name for name in self.state.ids if name not in self.results or self.results[name].errors]
        names += [name for name, _ in accidents.errors()]
        return list(dict.fromkeys([*names, *sorted(accidents.waiting)]))
