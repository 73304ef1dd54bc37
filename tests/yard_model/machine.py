"""Agents, the workshop, the rules manager, the clock and restores, in any order."""

import datetime
from dataclasses import replace

from hypothesis import assume
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from hypothesis.strategies import booleans, sampled_from, tuples

from tests.yard_model import agent, changes, records, rules_manager, workshop
from tests.yard_model.physical.braking import SHIPPED_PERCENTS
from tests.yard_model.physical.line import SPEEDS_KMH
from tests.yard_model.physical.pipe import THOROUGHNESS
from tests.yard_model.physical.stock import Coupled
from tests.yard_model.physical.train import Makeup
from tests.yard_model.world import World

TRACKS = sampled_from([0, 1])
POSITIONS = sampled_from([0, 1, 2, -1])
HOURS_TO_DEPARTURE = sampled_from([1, 5, 8, 20, -3])
GOOD_ROUTES = [
    *((sections, given_as) for sections in records.STORED_ROUTES.values() for given_as in ("stored", "copied")),
    (("A-B", "B-A"), "codes"),
    (("A-B", "B-C", "C-B"), "codes"),
]
BROKEN_ROUTES = [(("A-B", "C-D"), "codes"), (("A-B", "C-B", "C-D"), "codes")]
BOOKS = [{"MA100": 70, "MA90": 60, "MA80": 55}, {"MA100": 75, "MA90": 72, "MA80": 60}, SHIPPED_PERCENTS]
PLANS = tuples(sampled_from(GOOD_ROUTES), HOURS_TO_DEPARTURE, sampled_from(["own", "shared", "shared", "pick-up"]))
# What becomes of a change, and what the agent does next.
SEQUELS = sampled_from(
    ["kept", "kept", "taken back", "undone", "tested and undone", "made during a test", "taken back during a test"]
)
NEXT = sampled_from(["nothing", "issue", "get ready", "get ready"])


class YardMachine(RuleBasedStateMachine):
    """Two tracks, each with its latest train. The bulletins of earlier trains are checked too."""

    def __init__(self, tally):
        super().__init__()
        self.tally, self.world = tally, None

    def teardown(self):
        if self.world:
            self.world.site.close()

    @invariant()
    def every_valid_bulletin_is_true(self):
        self.world.check()
        self.world.tally["steps"] += 1

    @initialize(plans=tuples(PLANS, PLANS))
    def open_the_yard(self, plans):
        # Hypothesis starts each seed with the first of every choice, which would be the same idle run each time.
        assume(plans != ((GOOD_ROUTES[0], 1, "own"),) * 2)
        self.world = World(self.tally)
        self.tally["runs"] += 1
        self.world.open()
        self.plans = list(plans)
        for track in (0, 1):
            self._form(track)

    @rule(hours=sampled_from([2, 7, 7, 13, 13, 23, 50]), track=TRACKS, then=NEXT)
    def a_while_passes(self, hours, track, then):
        self.world.note(f"{hours} h pass")
        self.world.site.wait(datetime.timedelta(hours=hours, seconds=1))
        self._go_on(self._latest(track), then)

    @rule(track=TRACKS, plan=PLANS)
    def form_a_train(self, track, plan):
        self.plans[track] = plan
        self._form(track)

    @rule(
        track=TRACKS,
        how=sampled_from([changes.add_wagon, changes.move_wagon, changes.remove_wagon, changes.change_locomotive]),
        position=POSITIONS,
        sequel=SEQUELS,
        then=NEXT,
    )
    def shunt(self, track, how, position, sequel, then):
        train = self._live(track)
        self._play(train, changes.edit(self.world, train, how(train.makeup, position)), sequel, then)

    @rule(
        track=TRACKS,
        how=sampled_from([*[changes.turn_isolating_cock] * 3, changes.turn_end_cock, changes.reload]),
        position=POSITIONS,
        sequel=SEQUELS,
        then=NEXT,
    )
    def handle_a_wagon(self, track, how, position, sequel, then):
        train = self._live(track)
        self._play(train, changes.edit(self.world, train, how(train.makeup, position)), sequel, then)

    @rule(track=TRACKS, route=sampled_from(GOOD_ROUTES + BROKEN_ROUTES * 2), slower=booleans(), then=NEXT)
    def reroute(self, track, route, slower, then):
        train = self._live(track)
        if not (train.left_at or train.makeup.picked_up):
            category = "MA90" if slower else "MA100"
            agent.change(
                self.world, train, replace(train.makeup, route=route[0], route_given_as=route[1], category=category)
            )
        self._go_on(train, then)

    @rule(track=TRACKS, hours=sampled_from([1, 8, 20, 30, -3, -30, -60]), then=NEXT)
    def reschedule(self, track, hours, then):
        train = self._latest(track)
        if not train.left_at:
            agent.change(self.world, train, replace(train.makeup, planned=changes.departure_in(self.world, hours)))
        self._go_on(train, then)

    @rule(track=TRACKS, kind=sampled_from(list(THOROUGHNESS)), hours_later=sampled_from([0, 13, 20]), then=NEXT)
    def make_a_test_unasked(self, track, kind, hours_later, then):
        train = self._live(track)
        self.world.note(f"{hours_later} h pass")
        self.world.site.wait(datetime.timedelta(hours=hours_later))
        agent.walk_and_test(self.world, train, train.makeup.legs[-1], kind)
        self._go_on(train, then)

    @rule(track=TRACKS, slip=sampled_from(["change", "first test", "last test", "bulletin"]), then=NEXT)
    def take_back(self, track, slip, then):
        world, train = self.world, self._live(track)
        if slip == "change":
            agent.undo(world, train)
        elif slip == "bulletin":
            for bulletin in world.valid[:1]:
                agent.withdraw(world, bulletin)
        elif train.tests:
            agent.void_test(world, train, train.tests[0 if slip == "first test" else -1])
        if world.last_issue:
            agent.retry_last_issue(world)
        self._go_on(train, then)

    @rule(track=TRACKS)
    def set_right(self, track):
        world, train = self.world, self._live(track)
        for position, number in enumerate(train.makeup.numbers):
            workshop.repair(world, number)
            agent.change(world, train, train.makeup.with_wagon(position, isolated=False, cock_closed=False))
        for name in sorted(world.yard.retired):
            rules_manager.set_retired(world, name, False)
        self._go_on(train, "get ready")

    @rule(track=TRACKS, by_mistake=sampled_from([False, False, True]), then=NEXT)
    def leave_or_arrive(self, track, by_mistake, then):
        world, train = self.world, self._latest(track)
        if not train.left_at:
            agent.depart(world, train)
        elif by_mistake and not train.has_arrived:
            agent.take_back_departure(world, train)
        else:
            agent.say_arrived(world, train, not train.has_arrived)
        self._go_on(train, then)

    @rule(track=TRACKS, position=POSITIONS, record_defect=booleans(), then=NEXT)
    def lose_a_brake_on_the_line(self, track, position, record_defect, then):
        train = self._live(track)
        agent.declare_incident(self.world, train, position, record_defect)
        self._go_on(train, then)

    @rule(
        track=TRACKS,
        position=POSITIONS,
        found=sampled_from(["brake", "brake", "half-brake", 30]),
        sequel=SEQUELS,
        then=NEXT,
    )
    def inspect_a_wagon(self, track, position, found, sequel, then):
        world, train = self.world, self._live(track)
        change = changes.defect if isinstance(found, str) else changes.rating
        self._play(train, change(world, train.makeup.numbers[position], found), sequel, then)

    @rule(percents=sampled_from(BOOKS), in_days=sampled_from([0, 1]), track=TRACKS, then=NEXT)
    def publish_a_book(self, percents, in_days, track, then):
        rules_manager.publish(self.world, percents, in_days)
        self._go_on(self._latest(track), then)

    @rule(
        section=sampled_from(list(SPEEDS_KMH)),
        speed_kmh=sampled_from([60, 40]),
        in_days=sampled_from([0, 1, 2, 3]),
        track=TRACKS,
        then=NEXT,
    )
    def limit_a_section(self, section, speed_kmh, in_days, track, then):
        rules_manager.limit_speed(self.world, section, speed_kmh, in_days)
        self._go_on(self._latest(track), then)

    @rule(what=sampled_from(["MA100", "rfn"]), for_good=sampled_from([False, False, True]), track=TRACKS)
    def retire_rules(self, what, for_good, track):
        world = self.world
        rules_manager.set_retired(world, what, True)
        self._form(track)
        if not for_good:
            rules_manager.set_retired(world, what, False)

    @precondition(lambda self: not self.world.backup)
    @rule()
    def back_up(self):
        self.world.back_up()

    @precondition(lambda self: self.world.backup)
    @rule(how=sampled_from(["after a crash", "after a crash", "to move house"]), track=TRACKS, then=NEXT)
    def restore(self, how, track, then):
        if how == "to move house":
            self.world.move_house()
        else:
            self.world.restore()
        self._go_on(self._latest(track), then)

    def _latest(self, track):
        locomotives = records.LOCOMOTIVES[track::2]
        return [each for each in self.world.yard.trains.values() if each.makeup.locomotive in locomotives][-1]

    def _live(self, track):
        train = self._latest(track)
        return self._form(track) if train.has_ended(self.world.now) else train

    def _form(self, track):
        (route, given_as), hours, wagons = self.plans[track]
        numbers = list(records.WAGONS[5 * track : 5 * track + 5])
        if wagons == "shared":
            numbers[:3] = records.WAGONS[:3]
        makeup = Makeup(
            locomotive=records.LOCOMOTIVES[track],
            wagons=tuple(map(Coupled, numbers)),
            route=route,
            route_given_as=given_as,
            planned=changes.departure_in(self.world, hours),
            category="MA100",
            picked_up=Coupled(records.WAGONS[-1]) if wagons == "pick-up" and given_as != "codes" else None,
        )
        train = agent.form(self.world, makeup)
        self._go_on(train, "get ready")
        return train

    def _play(self, train, change, sequel, then):
        world = self.world
        if sequel == "made during a test":
            agent.walk_and_test(world, train, 1, "complet", meanwhile=change.make)
        else:
            change.make()
        world.check()
        if sequel == "tested and undone":
            agent.walk_and_test(world, train, 1)
        if sequel == "taken back":
            change.take_back()
        elif sequel == "taken back during a test":
            agent.walk_and_test(world, train, 1, "complet", meanwhile=change.take_back)
        elif sequel.endswith("undone"):
            change.undo()
        self._go_on(train, then)

    def _go_on(self, train, then):
        for leg in train.makeup.legs:
            if then != "nothing" and not self.world.holds_valid(train, leg):
                (agent.issue if then == "issue" else agent.get_ready)(self.world, train, leg)
