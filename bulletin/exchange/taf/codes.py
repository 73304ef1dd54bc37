"""The code lists of TAF TSI that bear on braking."""

from vehicles.markings import Device, Regime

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
VARIATION_DEVICES = ("0", "1", "2", "8", "9")
CONTINUOUS_VARIATION = "8"

# The first digit of a traction mode is the role; the second, the rank among locomotives in that role.
AT_HEAD, INTERMEDIATE, BANKING, UNCOUPLED, AT_REAR = "12345"
MOST_IN_A_ROLE = 6
TRACTION_MODES = [f"{role}{rank}" for role in "12345" for rank in range(1, MOST_IN_A_ROLE + 1)]
