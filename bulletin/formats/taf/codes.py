"""The code lists of TAF TSI that bear on braking."""

from vehicles.i18n import Message
from vehicles.markings import Blocks, Device, Regime

NAMESPACE = "http://www.era.europa.eu/schemes/TAFTSI/3.5"
VERSION = "3.5.2.0"
ROOT = "TrainCompositionMessage"
MESSAGE_TYPE = "3003"
CREATION, MODIFICATION, DELETION = "1", "2", "3"

REGIME_CODES: dict[Regime, str] = {"G": "0", "P": "1", "R": "3", "P+E": "6"}
ISOLATED_CODE = "2"
# The older sector schema has the letters themselves. Magnetic, hydrodynamic and eddy-current brakes are not known here.
REGIMES: dict[str, Regime] = {spelling: regime for regime, code in REGIME_CODES.items() for spelling in (code, regime)}
ISOLATED = (ISOLATED_CODE, "X")

AIR_BRAKE_TYPES = ("0", "1", "2", "3", "8", "9")
UNBRAKED: dict[str, Device] = {"0": "pipe", "8": "none"}
ONLY_REGIMES: dict[str, Regime] = {"1": "G", "2": "P"}
BLOCKS: dict[str, Blocks] = {"0": "cast-iron", "1": "disc", "2": "K", "3": "cast-iron", "5": "L", "6": "LL"}
VARIATION_DEVICES = ("0", "1", "2", "8", "9")
CONTINUOUS_VARIATION = "8"

# The first digit of a traction mode is the role; the second, the rank among locomotives in that role.
AT_HEAD, INTERMEDIATE, BANKING, UNCOUPLED, AT_REAR = "12345"
MOST_IN_A_ROLE = 6
TRACTION_MODES = [f"{role}{rank}" for role in "12345" for rank in range(1, MOST_IN_A_ROLE + 1)]

BRAKE_FORBIDDEN, BRAKE_FAULT, SPECIAL_CONSIGNMENT = "18", "31", "63"
# Those that a driver may need in words. Any other restriction is shown by its code.
RESTRICTIONS = {
    "07": Message("to be shunted only with its hand brake in reach"),
    BRAKE_FORBIDDEN: Message("its brake may not be used, and is isolated"),
    "32": Message("a fault of a wheelset or a bogie"),
    "41": Message("to run at the head of the train"),
    "42": Message("to run at the rear of the train"),
    "50": Message("its speed is limited"),
}

# InfoOnGoodsShapeTypeDanger: most codes are a danger label without its full stop.
LABELS_OF_LOADS = {
    **{f"{main}0": main for main in "1389"},
    **{label.replace(".", ""): label for label in ("1.4", "1.5", "1.6", "2.1", "2.2", "2.3")},
    **{label.replace(".", ""): label for label in ("4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2")},
    **{f"7{rank}": f"7{letter}" for rank, letter in enumerate("ABCDE", start=1)},
}
# Kinds of intermodal unit, and perishables.
HARMLESS_LOADS = ("01", "02", "03", "06", "99")

MOST_LABELS_OF_GOODS = 5
# Those that the schema has as one value. Any other is written part by part.
COMPOUND_LABELS = {
    *("1+6.1", "1+6.1+8", "1+8", "1.4+6.1", "1.4+6.1+8", "1.4+8", "2.1+6.1", "2.1+6.1+8", "2.1+8"),
    *("2.2+5.1", "2.2+5.1+6.1", "2.2+5.1+6.1+8", "2.2+5.1+8", "2.2+6.1", "2.2+6.1+8", "2.2+8"),
    *("2.3+2.1", "2.3+2.1+8", "2.3+5.1", "2.3+5.1+8", "2.3+8", "4.1+1", "5.2+1"),
    *("6.1+4.1", "6.1+8", "6.2+2.2", "7X+7E", "8+6.1", "9+2.2"),
}
