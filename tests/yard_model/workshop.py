"""What the workshop does to a wagon, and tells the register."""

from tests.yard_model import records


def report_defect(world, number, kind):
    wagon = world.yard.wagons[number]
    if wagon.working_bogies:
        world.site.ask("POST", "defects/", {"vehicle": number, "kind": kind})
        world.note(f"defect {kind} on {number}")
        wagon.defects.append(kind)


def repair(world, number):
    """Its latest defect."""
    wagon = world.yard.wagons[number]
    if wagon.defects:
        kind = wagon.defects.pop()
        defect = world.site.read(f"defects/?vehicle={number}&kind={kind}&open=true")["results"][0]
        world.site.ask("POST", f"defects/{defect['id']}/clear/")
        world.note(f"repair {kind} on {number}")
        wagon.repaired_at = world.now


def rate(world, number, loaded_braked_t):
    wagon = world.yard.wagons[number]
    wagon.loaded_braked_t = loaded_braked_t
    world.site.ask("PUT", f"vehicles/{number}/", records.wagon(number, wagon))
    world.note(f"rate {number} at {loaded_braked_t} t")
