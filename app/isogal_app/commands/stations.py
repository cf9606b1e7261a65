"""The Stations menu. The panel behind it is built when a survey first calls for it."""

from collections.abc import Callable
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from isogal.data.table import Table
from isogal.project.state import Layer, State
from isogal_app.window import Window

if TYPE_CHECKING:
    from isogal.workflows.chains import Chain
    from isogal_app.stations.panel import StationsPanel

    _ChainFinder = Callable[[State, Layer | None], Chain]

_OPERATIONS = {
    "&Join readings…": "join_readings",
    "&Grid stations or lines…": "grid_points",
    "Gridding e&rror…": "cross_validate",
    "&Tensor at stations…": "station_tensor",
}
_OF_READINGS = ("calibrate_readings", "tide_correction", "drift_correction", "network_residuals")
_WITHOUT_STATIONS = (
    "grid_points",
    "isostatic_residual",
    "network_ties",
    "tensor_l_curve",
    "tensor_scan",
)


def install(window: Window) -> None:
    StationCommands(window)


class StationCommands(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self._find_chain: _ChainFinder | None = None
        window.filters.listed.connect(self._load_workflow)
        menu = window.menus["stations"]
        command = partial(window.command, menu)
        command(
            "reduce_gravity_survey",
            "Reduce a gravity &survey…",
            self._open_panel,
            icon_name="map-marker-multiple-outline",
        )
        self._excluding = command(
            "exclude_on_map",
            "&Exclude on the map",
            lambda: self.panel,
            icon_name="map-marker-off-outline",
            when=lambda: "bouguer_anomaly" in self._chain(),
        )
        self._excluding.setCheckable(True)
        command(
            "toggle_selected_rows",
            "Exclude or restore the selected ro&ws",
            self._toggle_rows,
            when=self._excluding_step,
        )
        menu.addSeparator()
        for text, name in _OPERATIONS.items():
            command(name, text, partial(window.choose_filter, name), when=self._has_table)
        command(
            "closed_loop_test",
            "&Closed-loop test with a global model",
            lambda: self.panel.survey.closed_loop(),
            when=self._has_table,
        )
        self._session.layer_added.connect(self._offer_workflow)
        self._session.selection_changed.connect(self._build_panel_if_needed)

    @cached_property
    def panel(self) -> "StationsPanel":
        from isogal_app.stations.panel import StationsPanel

        return StationsPanel(self._window, self._window.commands["open"].trigger, self._excluding)

    def _chain(self) -> "Chain":
        find = self._find_chain
        return find(self._session.state, self._session.current) if find else {}

    def _load_workflow(self) -> None:
        """On a worker: it imports its methods, which would hold up the window."""

        def load() -> "_ChainFinder":
            from isogal.workflows.chains import chain_of
            from isogal.workflows.gravity.workflow import GRAVITY

            return partial(chain_of, GRAVITY)

        def keep(find: "_ChainFinder") -> None:
            self._find_chain = find
            self._window.update_commands()
            self._build_panel_if_needed()

        self._session.jobs.submit(load, keep, lane="quick")

    def _has_table(self) -> bool:
        layers = self._session.state.layers
        return bool(self._window.filters.operations) and any(x.kind == "table" for x in layers)

    def _open_panel(self) -> None:
        if any(layer.kind == "table" for layer in self._session.state.layers):
            self.panel.open(afresh=False)
        else:
            self._window.commands["open"].trigger()

    def _offer_workflow(self, layer_id: str) -> None:
        """Opening readings, or stations with gravity, brings up the first page."""
        data = self._session.data(layer_id)
        if isinstance(data, Table) and self._session.state.by_id[layer_id].derivation is None:
            from isogal.workflows.gravity.inputs import table_purpose

            if table_purpose(data) in ("readings", "stations"):
                self.panel.open(afresh=True)

    def _build_panel_if_needed(self) -> None:
        """A step made from the filter list, or saved in a project, has its plot too."""
        if "panel" not in vars(self) and self._chain():
            # Loaded on a worker and built in a turn of its own, so that the map does not wait.
            load = partial(import_module, "isogal_app.stations.panel")
            self._session.jobs.submit(load, lambda _: self.panel, channel=self, lane="quick")

    def _excluding_step(self) -> str:
        """The step that the rows of the selected layer are excluded in."""
        current, chain = self._session.current, self._chain()
        own = current.derivation.operation if current and current.derivation else ""
        if own in _OF_READINGS:
            needed = "adjust_network" if "adjust_network" in chain else "drift_correction"
        elif own in chain and own not in _WITHOUT_STATIONS:
            needed = "bouguer_anomaly"
        else:
            return ""
        return needed if needed in chain else ""

    def _toggle_rows(self) -> None:
        from isogal.gridding.station_columns import station_names

        view = self._window.details.table
        rows = view.selected_rows()
        if not rows or not isinstance(view.shown, Table):
            self._window.show_details(view)
            self._window.say("info", "Select the rows in the table first.")
        elif self._excluding_step() != "bouguer_anomaly":
            self.panel.survey.toggle_readings(rows)
        else:
            self.panel.survey.toggle_stations(station_names(view.shown)[rows].tolist())
