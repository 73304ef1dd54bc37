# Unless a case says otherwise: 1,000 t and 200 m, so that 10 t of braked weight are 1 %.
usual:
  category: freight
  train: loco 100t 20m GP=X, 9 × wagon 100t 20m GP=60
  route: 100km/h down=2 stop=1000

cases:
- rule: The example of the rules      # 0.92 × 730 t of 1,000 t is 67 %. 100 km/h needs 60 %, and 105 km/h 68 %
  train: loco 100t 20m P=100, 9 × wagon 100t 70m P=70
  route: down=2 stop=1000
  gives: >-
    restricted at 100; speed-reduced left-to-operator;
    percent=73 available_percent=67 required_percent=94 method=tables rulebook=cz-173-1995

- rule: The train has the table's percentage, or takes the highest listed speed that it meets
  when:
    60: compliant at 100; left-to-operator; required_percent=60 available_percent=60 required_t=600
    59: restricted at 95; speed-reduced left-to-operator; required_percent=60 available_percent=59

- rule: The lowest listed speed is the last   # 50 km/h needs 10 %
  train: loco 100t 20m P=X, 9 × wagon 100t 20m P=10
  when:
    10: restricted at 50; speed-reduced left-to-operator
    9: refused; braking-insufficient left-to-operator

- rule: The percentage is rounded down once, after κ  # 0.99 × 607 is 60.09 %; rounding first would give 59 %
  train: loco 100t 60m P=X, 9 × wagon 100t 50m P=60
  when:
    67: compliant at 100; left-to-operator; available_percent=60 required_t=607 available_t=607
    66: restricted at 95; speed-reduced left-to-operator; available_percent=59

- rule: A speed or a gradient between two listed ones is read at the next above
  train: loco 100t 20m P=100, 9 × wagon 100t 20m P=100
  route: X stop=1000
  when:
    95km/h down=2: compliant at 95; left-to-operator; required_percent=53
    96km/h down=2: compliant at 96; left-to-operator; required_percent=60
    95km/h down=2.1: compliant at 95; left-to-operator; required_percent=54

- rule: The table is that of the longest listed distance within the section's
  train: loco 100t 20m P=100, 9 × wagon 100t 20m P=100
  route: 80km/h down=2 stop=X
  when:
    1000: compliant at 80; left-to-operator; required_percent=34
    999: compliant at 80; left-to-operator; required_percent=51
    700: compliant at 80; left-to-operator; required_percent=51
    399: refused; table-missing left-to-operator

- rule: A section that states no stopping distance can't be judged, forfaitaire or not
  train: loco 100t 20m P=100, 9 × wagon 100t 20m P=100
  route: X
  when:
    level: refused; table-missing left-to-operator
    forfaitaire: refused; table-missing left-to-operator

- rule: Nor can one that is steeper than the last row, either way
  train: loco 100t 20m P=100, 9 × wagon 100t 20m P=100
  route: 60km/h stop=1000 X
  when:
    down=25: compliant at 60; left-to-operator
    down=25.1: refused; table-missing left-to-operator
    up=25: compliant at 60; left-to-operator
    up=25.1: refused; table-missing left-to-operator

- rule: A train faster than the table goes takes the highest listed speed   # mode II stops at 100 km/h
  train: loco 100t 20m G=100, 9 × wagon 100t 20m G=100
  braking: G
  route: stop=1000
  gives: restricted at 100; speed-reduced left-to-operator; required_percent=None

- rule: With both G and P, the train meets both modes   # 100 km/h needs 60 % in P and 78 % in G
  train: loco 100t 20m G=X, 9 × wagon 100t 20m P=80
  when:
    60: compliant at 100; left-to-operator; required_percent=78 v1.regime=G v2.regime=P
    59: restricted at 95; speed-reduced left-to-operator

- rule: An isolated brake belongs to no mode
  train: loco 100t 20m P=60, wagon 100t 20m G=50 set=G isolated, 8 × wagon 100t 20m P=70
  gives: compliant at 100; left-to-operator; required_percent=60

- rule: R is of mode I
  train: loco 100t 20m P=50 R=60 set=R, 9 × wagon 100t 20m P=60
  gives: compliant at 100; left-to-operator; required_percent=60

- rule: The mode is that of the brakes, whatever the train states
  train: loco 100t 20m GP=78 set=G, 9 × wagon 100t 20m GP=78 set=G
  braking: P
  gives: compliant at 100; left-to-operator braking-ignored; required_percent=78

- rule: There is no locomotive longue
  train: loco 100t 20m GP=80, 9 × wagon 100t 20m GP=80
  braking: LL
  gives: refused; regime-not-allowed left-to-operator braking-ignored

- rule: Past the last length of κ, a P train is too long
  train: loco 100t Xm P=100, 9 × wagon 100t 70m P=100
  when:
    70: compliant at 100; left-to-operator; available_percent=90
    70.1: refused; too-long left-to-operator

- rule: And so is one with a single brake in P, though G goes further
  train: loco 100t 80m X=100, 9 × wagon 100t 70m G=100
  braking: G
  when:
    G: compliant at 100; left-to-operator; available_percent=99
    P: refused; too-long left-to-operator

- rule: On a rise, the train meets the figure for 20 km/h on a fall as steep   # 31 % on 25 ‰, within 700 m
  train: loco 100t 20m P=X, 9 × wagon 100t 20m P=30
  route: 40km/h up=25 stop=700
  when:
    40: compliant at 40; left-to-operator; derive_required_t=310
    39: refused; derive-insufficient left-to-operator

- rule: A dynamic brake doesn't hold a train on a rise
  train: loco 100t 20m P=39 P+E=120 set=P+E, 9 × wagon 100t 20m P=30
  route: 40km/h up=25 stop=700
  gives: refused; derive-insufficient left-to-operator; available_t=390 derive_available_t=309

- rule: The train is within a section's greatest length, where it states one
  train: loco 100t 20m P=60, 9 × wagon 100t 20m P=60
  route: 100km/h stop=1000 longest=X
  when:
    200: compliant at 100; left-to-operator
    199: refused; too-long left-to-operator

- rule: The first and the last vehicles brake
  train: X
  route: 50km/h stop=1000
  when:
    loco 100t P=90 isolated, wagon 50t P=50: refused; head-unbraked left-to-operator
    loco 100t P=90, wagon 50t pipe: refused; tail-unbraked left-to-operator

- rule: Screw brakes count 0, and unbraked runs are not limited
  train: loco 100t P=90, 20 × wagon 20t pipe screw=20 manned, wagon 20t P=20
  route: 60km/h stop=1000
  gives: compliant at 60; left-to-operator; available_percent=21

- rule: A stated percentage holds beside the table, and never in its place
  train: loco 100t 20m P=60, 9 × wagon 100t 20m P=60
  route: 120km/h down=2 stop=1000 percent=X
  when:
    10: restricted at 100; speed-reduced left-to-operator; required_percent=94
    60: restricted at 100; speed-reduced left-to-operator
    61: refused; braking-insufficient left-to-operator

- rule: What is left to the operator is named even where nothing is counted
  train: loco 100t P=90, unknown
  gives: refused; vehicle-unknown left-to-operator
