"""One running explorer: a control moves, the function runs, the page gets a frame."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from .. import _figures
from .._lifetime import close_widget
from ._controls import describe, name_of, split_arguments, value_of
from ._evaluation import Evaluation, evaluate, explain
from ._frame import compose
from ._scores import Scoreboard
from ._subject import Subject
from ._viewer import Viewer
from ._wire import encode


class Session:
    """Everything happens inside the handler of the message that asked for it.

    That is what skips stale values: the page holds a control's next value back, overwriting it
    as the user drags, until the kernel has finished with the previous one.
    """

    def __init__(
        self, function: Callable[..., Any], subject: Subject, arguments: Mapping[str, Any]
    ) -> None:
        self._function, self._subject = function, subject
        self._sliders, self._fixed = split_arguments(
            function, arguments, takes_image=bool(subject.positional_arguments())
        )
        self._borrowed = [v for v in arguments.values() if isinstance(v, widgets.Widget)]
        self._board = Scoreboard(subject.reference)
        self._paused = False
        self.controls = {**self._sliders, **subject.controls}
        self.evaluation = Evaluation()
        self.viewer = Viewer()
        self._bar = widgets.Box(list(self.controls.values()), _dom_classes=["dl-controls"])
        self.widget = widgets.VBox([self._bar, self.viewer], _dom_classes=["dl-explorer"])

        for control in self.controls.values():
            control.observe(self._on_control, "value")
        self.viewer.observe(lambda _: self._publish(), ["extras", "pick"])
        self.viewer.observe(self._on_corner, "corner")
        self.viewer.on_msg(self._on_request)
        self._post_overview()
        self._update()

    @property
    def values(self) -> dict[str, Any]:
        return {name: value_of(control) for name, control in self._sliders.items()}

    def summary(self) -> str:
        """What stands in for the explorer as plain text. nbval compares it from run to run."""
        lines = [f"Explorer: {name_of(self._function)}({describe(self._sliders)})"]
        if self.evaluation.error is not None:
            lines.append(explain(self.evaluation.error)["message"])
        for title in self.evaluation.panels:
            score = self._board.scores.get(title)
            lines.append(title if score is None else f"{title}: {score.rounded()}")
        return "\n".join(lines)

    def picture(self) -> bytes | None:
        panels = self.evaluation.panels
        if not panels:
            return None
        if list(panels) == ["Input", "Result"] and self._sliders:
            panels = {"Input": panels["Input"], describe(self._sliders): panels["Result"]}
        return _figures.render(panels, reference=self._subject.reference)

    def close(self) -> None:
        for control in self.controls.values():
            control.unobserve(self._on_control, "value")
            if control not in self._borrowed:
                close_widget(control)
        for widget in (self.widget, self._bar, self.viewer):
            close_widget(widget, children=False)
        # The parts refer to one another, so the images would wait for the garbage collector.
        self.viewer.forget_pictures()
        vars(self).clear()

    def _on_control(self, change: Any) -> None:
        if change.owner in self._subject.controls.values():
            self._board = Scoreboard(self._subject.reference)
            if not self._paused:
                self.viewer.corner = []  # or a second click on the same place would be no change
        if not self._paused:
            self._update()

    def _on_corner(self, change: Any) -> None:
        if change.new:
            with self._as_one_move():
                self._subject.move_to(*change.new)

    def _on_request(self, _: Any, request: dict[str, Any], __: Any) -> None:
        if request["type"] == "values":
            self.viewer.post_values(request["keys"])
        elif request["type"] == "frame":
            self.viewer.forget_pictures()
            self._post_overview()
            self._publish()
        elif request["type"] == "best" and (best := self._board.best) is not None:
            with self._as_one_move():
                for name, value in best.values.items():
                    self._sliders[name].value = value

    @contextmanager
    def _as_one_move(self) -> Iterator[None]:
        self._paused = True
        try:
            yield
        finally:
            self._paused = False
        self._update()

    def _update(self) -> None:
        self.viewer.post("working")
        evaluation = evaluate(self._function, self._subject, self._fixed | self.values)
        # JupyterLab runs widgets in a thread of their own, so the cell may have run again by now.
        if vars(self):
            self.evaluation = evaluation
            self._publish()

    def _publish(self) -> None:
        """Send the pictures first: the page paints them while the kernel measures them."""
        evaluation, viewer = self.evaluation, self.viewer
        if evaluation.error is None:
            try:
                panels, details = compose(evaluation, self._subject, viewer.extras, viewer.pick)
                viewer.post_frame(panels, **details)
                self._post_scores()
                return
            except Exception as error:
                evaluation.error = error
        viewer.post("error", **explain(evaluation.error), warning=evaluation.warning)

    def _post_scores(self) -> None:
        board = self._board
        if self._subject.reference is not None:
            board.update(self.evaluation, self.values, describe(self._sliders))
            notes = [str(board.scores.get(title, "")) for title in self.evaluation.panels]
            best = str(board.best) if board.best and self._sliders else ""
            self.viewer.post("scores", notes=notes, best=best)

    def _post_overview(self) -> None:
        if overview := self._subject.overview():
            picture, whole = overview
            self.viewer.post(
                "overview", picture=encode(picture), whole=whole, size=self._subject.size
            )
