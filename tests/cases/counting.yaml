# How vehicles and trains are counted, in both books. The locomotive is strong, so that weight is never short.
usual: {category: MA80}
cases:
- rule: A fixed brake counts its marking whatever the load, rounded down
  train: loco 100t G=100, wagon 20t +30t G=25.9
  gives: compliant at 80; v2.braked_t=25 v2.mass_kg=50000 braked_t=125

- rule: An automatic device counts the loaded value from the change weight itself
  train: loco 100t G=100, wagon 20t +X automatic G=26/52@44
  when:
    23.999t: compliant at 80; v2.braked_t=26
    24t: compliant at 80; v2.braked_t=52 v2.lever=None

- rule: Of three steps, the last at or below the gross mass counts
  train: loco 100t G=100, wagon 20t +X manual G=20/35/50@30.5/50
  when:
    10.499t: compliant at 80; v2.braked_t=20 v2.lever=empty
    10.5t: compliant at 80; v2.braked_t=35 v2.lever=part
    29.999t: compliant at 80; v2.braked_t=35 v2.lever=part
    30t: compliant at 80; v2.braked_t=50 v2.lever=loaded

- rule: A lever set lower counts its own value; set higher, the due value, and the train stays
  train: loco 100t G=100, wagon 20t +20t manual G=20/35/50@30/50 lever=X
  when:
    empty: compliant at 80; lever-too-low@2; v2.braked_t=20 v2.lever=empty
    part: compliant at 80; v2.braked_t=35
    loaded: refused; lever-too-high@2; v2.braked_t=35 v2.lever=loaded

- rule: A lever given for a vehicle that has none changes nothing
  train: loco 100t G=100, wagon 20t automatic G=26/52@44 lever=loaded
  gives: compliant at 80; lever-absent@2; v2.braked_t=26

- rule: An automatic device has no position that a lever could lack
  train: loco 100t G=100, wagon 20t automatic G=26/52@44 lever=part
  gives: compliant at 80; lever-absent@2

- rule: A proportional brake counts the lesser of the gross mass and its maximum
  train: loco 100t G=100, wagon 20t +X proportional G=72
  when:
    51.999t: compliant at 80; v2.braked_t=71
    52t: compliant at 80; v2.braked_t=72
    60t: compliant at 80; v2.braked_t=72

- rule: A brake that bears no figure counts the tare
  train: loco 100t G=100, wagon 12.9t +20t G=tare
  gives: compliant at 80; v2.braked_t=12

- rule: Half a brake counts half, rounded down once, and is still a brake at the tail
  train: loco 100t G=100, wagon 60t G=X half
  when:
    53: compliant at 80; v2.braked_t=26
    2: compliant at 80; v2.braked_t=1
    1.9: refused; tail-unbraked@2; v2.braked_t=0

- rule: A vehicle that counts under 1 t is unbraked
  train: loco 100t G=100, wagon 20t G=X
  when:
    1: compliant at 80
    0.99: refused; tail-unbraked

- rule: An isolated brake and a through pipe count nothing, and pass the air
  train: loco 100t G=100, wagon 20t X, wagon 20t G=20
  when:
    G=20 isolated: compliant at 80; braked_t=120
    pipe: compliant at 80; braked_t=120 v2.regime=None
    none: refused; pipe-broken@2 tail-unbraked; braked_t=100

- rule: Lever and regime are judged only where the brake acts
  train: loco 100t G=100, wagon 20t manual G=26/52@44 lever=loaded X isolated, wagon 20t G=20
  when:
    set=G: compliant at 80
    set=R: compliant at 80

- rule: A regime that the vehicle lacks leaves it unbraked
  train: loco 100t G=100, wagon 20t G=20 set=P, wagon 20t G=20
  gives: refused; regime-unavailable@2; v2.braked_t=0

- rule: Nothing brakes behind a closed cock, but the vehicle itself does
  train: loco 100t G=100, wagon 20t G=20 closed, wagon 20t G=20 set=P
  gives: refused; pipe-broken@2 tail-unbraked; v2.braked_t=20 v3.braked_t=0

- rule: The cock behind the last vehicle is closed in every train
  train: loco 100t G=100, wagon 20t G=20 closed
  gives: compliant at 80

- rule: P+E counts only on a whole, sound brake under power
  category: ME100
  train: loco 100t P=100, loco 100t P=91 P+E=140 set=P+E X, wagon 20t P=20
  when:
    10m: compliant at 100; v2.braked_t=140
    half: compliant at 100; v2.braked_t=45
    dead: compliant at 100; v2.braked_t=91
    defect=dynamic-brake: compliant at 100; defect@2; v2.braked_t=91 v2.regime=P

- rule: A hauled vehicle has no power for a dynamic brake
  category: ME100
  train: loco 100t P=100, coach 50t P=50 P+E=80 set=P+E
  gives: compliant at 100; v2.braked_t=50

- rule: P is prescribed before R and P+E, which count more; R serves where there is no P
  category: ME100
  train: loco 100t P=100 R=130 P+E=150, coach 40t R=60
  gives: compliant at 100; v1.regime=P v2.regime=R braked_t=160

- rule: A recorded defect takes braking away
  train: loco 100t G=100, wagon 40t G=40 X, wagon 20t G=20
  when:
    defect=brake: compliant at 80; defect; v2.braked_t=0 v2.brake_state=isolated
    defect=half-brake: compliant at 80; defect; v2.braked_t=20
    defect=half-brake isolated: compliant at 80; defect; v2.braked_t=0

- rule: Masses are summed in kg, then rounded up
  train: loco 60.3t G=60, wagon X G=20
  when:
    19.7t: compliant at 80; mass_t=80 hauled_mass_t=20 percent=100
    19.701t: compliant at 80; mass_t=81 hauled_mass_t=20 percent=98   # 80 ÷ 81 = 98.8 %

- rule: Lengths are summed exactly, then rounded up     # 24 × 20.1 = 482.4
  train: loco 100t G=100 X, 24 × wagon 20t G=20 20.1m
  when:
    17.6m: compliant at 80; length_m=500 vehicles=25 wagons=24 axles=100
    17.601m: compliant at 80; length_m=501

- rule: A dead locomotive is hauled
  train: loco 100t G=100, loco 80t G=60 dead, wagon 20t G=20
  gives: compliant at 80; hauled_mass_t=100 wagons=1

- rule: A train needs a working locomotive, at its head
  train: X
  when:
    loco 100t G=100 dead, wagon 20t G=20: refused; no-locomotive
    wagon 20t G=20, loco 100t G=100: refused; not-covered@2
    loco 100t G=100, wagon 20t G=20, loco 100t G=100: refused; not-covered@3
    2 × loco 100t G=100, wagon 20t G=20: compliant at 80

- rule: The first vehicle brakes
  train: loco 100t G=100 isolated, 5 × wagon 40t G=40
  gives: refused; head-unbraked@1

- rule: A load may reach its limit
  train: loco 100t G=100, wagon 20t +X G=50 limit=60t
  when:
    60t: compliant at 80
    60.001t: refused; overloaded@2

- rule: A wagon brakes at most 1.5 times its gross mass
  train: loco 100t G=100, wagon 20t +20t G=X
  when:
    60: compliant at 80
    61: refused; braked-weight-implausible@2

- rule: Another vehicle brakes at most 2.5 times its gross mass
  train: loco 100t G=X, wagon 20t G=20
  when:
    250: compliant at 80
    251: refused; braked-weight-implausible@1

- rule: A number of 11 to 13 digits is 12 with a right check digit; other text is free
  train: loco 100t G=100, wagon 20t G=20 no=X
  when:
    31-80-4850-082-7: compliant at 80
    31-80-4850-082-8: refused; number-invalid@2
    31-80-4850-082: refused; number-invalid
    31-80-4850-082-70: refused; number-invalid
    31-80-4850-08: compliant at 80
    31-80-4850-082-700: compliant at 80

- rule: A vehicle is listed once, however its number is spelled
  train: loco 100t G=100, wagon 20t G=20 no=31-80-4850-082-7, wagon 20t G=20 no=318048500827
  gives: refused; number-duplicate@2/3

- rule: With an unknown vehicle nothing is counted
  train: loco 100t G=100, unknown, wagon 20t G=20
  gives: refused; vehicle-unknown@2; mass_t=None braked_t=None percent=None method=None v1.braked_t=None vehicles=3

- rule: A slower vehicle restricts the train
  train: loco 100t G=100, wagon 20t G=20 X, wagon 20t G=20
  when:
    80km/h: compliant at 80
    79km/h: restricted at 79; vehicle-speed@2

- rule: The train's own speed lowers the planned one, and is no restriction
  train: loco 100t G=100, wagon 20t G=20 70km/h
  speed_kmh: 70
  gives: compliant at 70

- rule: The train's own speed never raises the category's
  train: loco 100t G=100, wagon 20t G=20
  speed_kmh: 120
  gives: compliant at 80

- rule: Each section has its own speed, and the train's is the lowest
  train: loco 100t G=100, wagon 20t G=20
  route: forfaitaire, forfaitaire 60km/h temporary=X
  when:
    60: compliant at 60; s1.speed_kmh=80
    59: compliant at 59; temporary-limit; s1.speed_kmh=80 s2.speed_kmh=59

- rule: A reversal puts the first wagon last, and a second brings it back
  train: loco 100t G=100, wagon 20t G=20 isolated, wagon 20t G=20
  route: X
  when:
    forfaitaire, forfaitaire: compliant at 80
    forfaitaire, forfaitaire reverses: refused; tail-unbraked@2; s1.speed_kmh=None
    forfaitaire, forfaitaire reverses, forfaitaire reverses: refused; tail-unbraked@2

- rule: After a reversal, the other of two locomotives may lead
  train: loco 100t G=100, loco 100t G=100 isolated, 3 × wagon 20t G=20
  route: forfaitaire, forfaitaire X
  when:
    80km/h: compliant at 80
    reverses: refused; head-unbraked@2

- rule: The cock behind the last vehicle is no fault beside an unbraked wagon either
  train: loco 100t G=100, wagon 20t pipe, wagon 20t G=20 closed
  gives: compliant at 80

- rule: A run of unbraked vehicles is named from its first
  train: loco 100t G=100, 2 × wagon 20t G=20, 11 × wagon 5t pipe, wagon 20t G=20
  gives: refused; unbraked-run@4/5/6/7/8/9/10/11/12/13/14

- rule: The weight in P+E is held to the same 2.5 times
  category: ME100
  train: loco 100t P=100 P+E=X set=P+E, wagon 20t P=20
  when:
    250: compliant at 100
    251: refused; braked-weight-implausible@1

- rule: A locomotive marked only in P+E counts nothing once its dynamic brake fails
  category: ME100
  train: loco 100t P+E=120 X, 3 × wagon 100t P=100
  when:
    10m: compliant at 100; v1.braked_t=120
    defect=dynamic-brake: refused; head-unbraked defect; v1.braked_t=0

- rule: Only a failed dynamic brake turns P+E into P, and it turns nothing else
  category: ME100
  train: loco 100t P=90 R=110 P+E=120 X, wagon 20t P=20
  when:
    set=P+E defect=hand-brake: compliant at 100; defect; v1.braked_t=120
    set=R defect=dynamic-brake: compliant at 100; defect; v1.braked_t=110

- rule: A wagon over 25 t an axle is pointed out, and a locomotive is not
  train: loco 110t G=100, wagon 20t +X G=50 axles=2
  when:
    30t: compliant at 80
    30.001t: compliant at 80; axle-load-high@2

- rule: So is a train with nothing hauled; a dead locomotive is hauled
  train: loco 100t G=100, loco 100t G=100 X
  when:
    10m: compliant at 80; light-engine
    dead: compliant at 80
