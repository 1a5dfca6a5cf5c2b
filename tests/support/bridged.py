"""A bridge, and what it says."""

from sortie_planner.msg import BridgeStatus as Status
from sortie_planner.msg import FlightEvent
from std_srvs.srv import Trigger


class Bridged:
    def __init__(self, stack, folder, link, pump=lambda: None, **parameters):
        """`pump` is called while waiting."""
        self.stack, self.pump, self.progress_path = stack, pump, folder / "bridge.json"
        self.statuses, self.events = stack.listen(Status, "bridge_status"), stack.listen(FlightEvent, "flight_events")
        self.process = stack.start("mavlink_bridge", link=link, progress_file=self.progress_path, **parameters)

    @property
    def status(self):
        return self.statuses[-1] if self.statuses else Status()

    def until(self, *states, words=""):
        try:
            self.stack.until(lambda: self.pump() or (self.status.state in states and words in self.status.message), 120)
        except AssertionError:
            raise AssertionError(f"waited for {states} and {words!r}; the bridge says {self.status}") from None
        return self.status

    def swap(self):
        assert self.stack.call(Trigger, "battery_swapped").success

    def told(self, kind):
        return [event for event in self.events if event.kind == kind]
