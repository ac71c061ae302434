"""Layouts crash QGIS when they are built off its main thread, so a background run hands that work over."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from dataclasses import replace
from typing import Any, TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

from ...engine.messages.log import Log

T = TypeVar("T")


class _Messenger(QObject):
    called = pyqtSignal(object)

    @pyqtSlot(object)
    def call(self, work: Callable[[], None]) -> None:
        work()


def run(work: Callable[[Log], T], log: Log) -> T:
    """Run `work` on the main thread and wait for it. Its log keeps the window alive, and Cancel working."""
    application = QCoreApplication.instance()

    def is_cancelled() -> bool:
        application.processEvents()
        return log.is_cancelled()

    lively = replace(log, is_cancelled=is_cancelled)
    if QThread.currentThread() == application.thread():
        return work(lively)
    outcome: Future[Any] = Future()
    context = copy_context()

    def attempt() -> None:
        try:
            outcome.set_result(context.run(work, lively))
        except Exception as error:
            outcome.set_exception(error)

    messenger = _Messenger()
    messenger.moveToThread(application.thread())
    messenger.called.connect(messenger.call, Qt.ConnectionType.BlockingQueuedConnection)
    messenger.called.emit(attempt)
    messenger.deleteLater()
    return outcome.result()
