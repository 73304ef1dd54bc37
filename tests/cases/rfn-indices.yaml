# The indices of rfn. Most trains weigh 1,000 t with their locomotive, so a need in t is ten times its percentage.
usual: {category: MA100}
cases:
- rule: MA100 asks for 57 % up to 800 m
  category: MA100
  route: forfaitaire longest=1000
  train: loco 100t G=X 80m, 9 × wagon 100t G=57 80m
  when:
    57: compliant at 100; required_t=570
    56: restricted at 90; index-lowered; runs_as=MA90

- rule: MA100 asks for 64 % up to 900 m
  category: MA100
  route: forfaitaire longest=1000
  train: loco 100t G=X 90m, 9 × wagon 100t G=64 90m
  when:
    64: compliant at 100; required_t=640
    63: restricted at 90; index-lowered; runs_as=MA90

- rule: MA100 asks for 69 % up to 1,000 m
  category: MA100
  route: forfaitaire longest=1000
  train: loco 100t G=X 100m, 9 × wagon 100t G=69 100m
  when:
    69: compliant at 100; required_t=690
    68: restricted at 90; index-lowered; runs_as=MA90

- rule: MA90 asks for 50 % up to 800 m
  category: MA90
  route: forfaitaire longest=1000
  train: loco 100t G=X 80m, 9 × wagon 100t G=50 80m
  when:
    50: compliant at 90; required_t=500
    49: restricted at 80; index-lowered; runs_as=MA80

- rule: MA90 asks for 57 % up to 900 m
  category: MA90
  route: forfaitaire longest=1000
  train: loco 100t G=X 90m, 9 × wagon 100t G=57 90m
  when:
    57: compliant at 90; required_t=570
    56: restricted at 80; index-lowered; runs_as=MA80

- rule: MA90 asks for 61 % up to 1,000 m
  category: MA90
  route: forfaitaire longest=1000
  train: loco 100t G=X 100m, 9 × wagon 100t G=61 100m
  when:
    61: compliant at 90; required_t=610
    60: restricted at 80; index-lowered; runs_as=MA80

- rule: MA80 asks for 47 % up to 800 m
  category: MA80
  route: forfaitaire longest=1000
  train: loco 100t G=X 80m, 9 × wagon 100t G=47 80m
  when:
    47: compliant at 80; required_t=470
    46: refused; braking-insufficient

- rule: MA80 asks for 55 % up to 900 m
  category: MA80
  route: forfaitaire longest=1000
  train: loco 100t G=X 90m, 9 × wagon 100t G=55 90m
  when:
    55: compliant at 80; required_t=550
    54: refused; braking-insufficient

- rule: MA80 asks for 59 % up to 1,000 m
  category: MA80
  route: forfaitaire longest=1000
  train: loco 100t G=X 100m, 9 × wagon 100t G=59 100m
  when:
    59: compliant at 80; required_t=590
    58: refused; braking-insufficient

- rule: ME100 asks for 60 %, or runs as MA100 at the same speed
  category: ME100
  train: loco 100t G=X, 9 × wagon 100t P=60
  when:
    60: compliant at 100; required_t=600
    59: restricted at 100; index-lowered; required_t=600 runs_as=MA100

- rule: ME120 asks for 77 %
  category: ME120
  train: loco 100t G=X, 9 × wagon 100t P=77
  when:
    77: compliant at 120; required_t=770
    76: restricted at 100; index-lowered; runs_as=ME100

- rule: A train falls as far as it must
  category: ME120
  train: loco 100t G=47, 9 × wagon 100t P=47
  gives: restricted at 80; index-lowered; required_t=770 runs_as=MA80

- rule: The need is rounded up     # 57 % × 1,001 t = 570.57 t
  train: loco 101t G=X, 9 × wagon 100t G=57
  when:
    58: compliant at 100; required_t=571
    57: restricted at 90; index-lowered

- rule: A length between two bands is in the longer
  route: forfaitaire longest=1000
  train: loco 100t G=70 X
  when:
    80m, 9 × wagon 100t G=70 80m: compliant at 100; required_t=570
    80.06m, 9 × wagon 100t G=70 80m: compliant at 100; length_m=801 required_t=640
    90.01m, 9 × wagon 100t G=70 90m: compliant at 100; required_t=690
    100.01m, 9 × wagon 100t G=70 100m: refused; too-long

- rule: Above MA80, at most 3 unbraked in a row; in MA80, 10
  train: loco 100t G=100, X × wagon 10t pipe, 5 × wagon 100t G=100
  when:
    3: compliant at 100
    4: restricted at 80; index-lowered@2/3/4/5
    10: restricted at 80; index-lowered
    11: refused; unbraked-run@2/3/4/5/6/7/8/9/10/11/12

- rule: The same for ME120, where a vehicle of two units counts twice
  category: ME120
  train: loco 100t P=100, wagon 10t pipe units=2, wagon 10t pipe units=X, 5 × wagon 100t P=100
  when:
    1: compliant at 120
    2: restricted at 80; index-lowered

- rule: Two runs that a braked wagon parts are not one, and the longer is the one judged
  train: loco 100t G=100, 3 × wagon 10t pipe, wagon 100t G=100, X × wagon 10t pipe, wagon 100t G=100
  when:
    3: compliant at 100
    4: restricted at 80; index-lowered@6/7/8/9

- rule: Above 750 m, MA80 allows 5 unbraked in a row
  category: MA80
  route: forfaitaire longest=1000
  train: loco 100t G=100 X × wagon 10t pipe, 6 × wagon 100t G=100 100m
  when:
    90m, 6: compliant at 80; length_m=750
    91m, 6: refused; unbraked-run
    101m, 5: compliant at 80; length_m=751

- rule: ME120 has 2 locomotives at the head, ME100 3, the others 6, dead ones too
  category: ME120
  train: loco 50t P=50, X × loco 50t P=50 dead, 2 × wagon 50t P=50
  when:
    1: compliant at 120
    2: restricted at 100; index-lowered@1/2/3; runs_as=ME100
    3: restricted at 100; index-lowered; runs_as=MA100
    5: restricted at 100; index-lowered; runs_as=MA100
    6: refused; too-many-locomotives

- rule: ME120 hauls at least two vehicles that aren't locomotives, and no locomotive but at the head
  category: ME120
  train: loco 100t P=100, X
  when:
    2 × wagon 50t P=50: compliant at 120
    loco 50t P=50 dead, wagon 50t P=50: restricted at 100; index-lowered
    2 × wagon 50t P=50, loco 50t P=50 dead: restricted at 100; index-lowered@4

- rule: An ME train is at most 750 m long
  category: ME120
  route: forfaitaire longest=1000
  train: loco 100t P=100 X, 7 × wagon 100t P=100 100m
  when:
    50m: compliant at 120; length-not-weighted
    50.1m: restricted at 100; index-lowered length-not-weighted; runs_as=MA100

- rule: An ME train hauls 1,200 t, or 1,500 t all on bogies
  category: ME120
  train: loco 100t G=100 rigid, 11 × wagon 100t P=100, wagon X P=100 axles=20
  when:
    100t rigid: compliant at 120
    100.001t rigid: restricted at 100; index-lowered; runs_as=MA100
    400t: compliant at 120
    400.001t: restricted at 100; index-lowered; runs_as=MA100

- rule: Or 1,600 t in locomotive longue
  category: ME100
  braking: LL
  train: loco 100t G=100, 15 × wagon 100t GP=100, wagon X GP=100 axles=6
  when:
    100t: compliant at 100
    100.001t: restricted at 100; index-lowered; runs_as=MA100

- rule: A section takes 750 m unless it says otherwise
  route: forfaitaire
  train: loco 100t G=100 X, 7 × wagon 100t G=100 100m
  when:
    50m: compliant at 100
    50.1m: refused; too-long

- rule: Each section's own length holds
  route: forfaitaire, forfaitaire longest=X
  train: loco 100t G=100, 9 × wagon 100t G=100
  when:
    100: compliant at 100
    99: refused; too-long

- rule: Above 750 m every hauled vehicle is on bogies
  route: forfaitaire longest=1000
  train: loco 100t G=100 rigid X, 6 × wagon 100t G=100 100m, wagon 100t G=100 100m rigid
  when:
    50m: compliant at 100
    51m: refused; too-long@8

- rule: A long train is within 850 m and 1,800 t, or 1,000 m and 1,600 t
  route: forfaitaire longest=1000
  train: loco 100t G=100 X G=200 axles=20, 7 × wagon 200t G=200 axles=8 100m
  when:
    50m, wagon 400t 100m: compliant at 100
    50m, wagon 401t 100m: refused; too-long
    51m, wagon 200t 100m: compliant at 100
    51m, wagon 201t 100m: refused; too-long

- rule: In a G train, wagons in P total at most 200 t of braked weight
  train: loco 100t G=100, wagon 100t P=100 set=P, wagon 100t P=X set=P, wagon 100t G=100
  when:
    100: compliant at 100
    101: refused; regime-mix@2/3

- rule: The locomotive of a G train brakes in G
  train: loco 100t X, 4 × wagon 100t G=100
  when:
    GP=100 set=P: refused; regime-not-allowed@1
    P=100: refused; head-unbraked isolation-prescribed

- rule: In a P train the locomotive is in P up to 800 t hauled, and in G above
  braking: P
  train: loco 100t G=70 P=90 X P=100 axles=6, 7 × wagon 100t P=100
  when:
    10m, wagon 100t: compliant at 100; v1.regime=P v1.braked_t=90
    10m, wagon 100.001t: compliant at 100; v1.regime=G v1.braked_t=70
    set=G, wagon 100t: refused; regime-not-allowed@1
    set=P, wagon 100.001t: refused; regime-not-allowed@1

- rule: In a P train no wagon acts in G; one that does counts 75 %
  braking: P
  train: loco 100t P=100, wagon 50t X, 3 × wagon 100t P=100
  when:
    GP=50 set=G: refused; regime-not-allowed@2; v2.braked_t=37
    G=50: compliant at 100; isolation-prescribed@2; v2.braked_t=0

- rule: An ME train can't be G
  category: ME100
  braking: G
  train: loco 100t G=100, wagon 100t G=100
  gives: refused; regime-not-allowed

- rule: In locomotive longue the first five units are in G, at 75 %, and the locomotive in G, whole
  braking: LL
  train: loco 100t GP=80, wagon 50t GP=50 units=X, 5 × wagon 50t GP=50
  when:
    1: compliant at 100; v1.regime=G v1.braked_t=80 v6.regime=G v6.braked_t=37 v7.regime=P v7.braked_t=50
    4: compliant at 100; v3.regime=G v4.regime=P
    5: compliant at 100; v2.regime=G v3.regime=P

- rule: One of the first five that has no G is isolated, and G doesn't move back
  braking: LL
  train: loco 100t G=100, wagon 50t P=50 X, 5 × wagon 50t GP=50
  when:
    10m: compliant at 100; isolation-prescribed@2; v2.braked_t=0 v7.regime=P
    set=P: refused; regime-not-allowed@2

- rule: Factors are applied together, and the weight rounded once     # 51.9 × 75 % ÷ 2 = 19.46; 53.4 → 20.03
  braking: LL
  train: loco 100t G=100, wagon 50t GP=X half
  when:
    51.9: compliant at 100; v2.braked_t=19
    53.4: compliant at 100; v2.braked_t=20

- rule: After a reversal the other five are the first, and their handles are turned
  braking: LL
  route: forfaitaire, forfaitaire reverses
  train: loco 100t G=100, wagon 80t GP=80 X, 5 × wagon 40t GP=40
  when:
    10m: compliant at 100; settings-change@2/7; s1.available_t=320 s2.available_t=330
    set=G: refused; regime-not-allowed@2 settings-change@7

- rule: Without tables, a section is forfaitaire and at most 20 ‰, or refused
  route: X
  train: loco 100t G=100, wagon 100t G=100
  when:
    forfaitaire down=20 up=20: compliant at 100
    forfaitaire down=20.1: refused; table-missing; required_t=None
    forfaitaire up=20.1: refused; table-missing
    level: refused; table-missing; method=arret-derive

- rule: The forfait ignores a short stopping distance, and the result says so
  route: forfaitaire stop=X
  train: loco 100t G=100, wagon 100t G=60
  when:
    1000: compliant at 100
    999: compliant at 100; distance-not-judged

- rule: Marked weights hold up to 500 m hauled in P
  braking: P
  train: loco 100t P=100 20m, 4 × wagon 100t P=60 100m, wagon 100t P=60 X
  when:
    100m: compliant at 100
    100.01m: compliant at 100; length-not-weighted

- rule: Length factors allow for a longer train
  braking: P
  tables: {length: [{rows: [{up_to_m: 700, factor: 0.9}]}]}
  train: loco 100t P=100, 6 × wagon 100t P=80 100m
  gives: compliant at 100; available_t=522

- rule: A percentage that is stated for a section holds beside the index's
  category: MA100
  train: loco 100t G=60, 9 × wagon 100t G=60
  route: forfaitaire percent=X
  when:
    50: compliant at 100; required_percent=57 available_percent=60 rulebook=rfn
    60: compliant at 100; required_percent=60
    61: refused; braking-insufficient; required_percent=61

- rule: And so does one that is stated for the path, on every section
  category: MA100
  train: loco 100t G=X, 9 × wagon 100t G=60
  route: forfaitaire, forfaitaire percent=50
  required_percent: 61
  when:
    70: compliant at 100; s2.required_percent=61
    69: refused; braking-insufficient
