usual:
  category: MA100

cases:
  # 20 m long, so that the mass a metre is well within every class.
  - rule: The mass an axle gives the letter, with no tolerance
    train: loco 90t G=90, wagon Xt G=70 20m
    when:
      64: compliant at 100; line_class=A
      64.001: compliant at 100; line_class=B1
      72: compliant at 100; line_class=B1
      72.001: compliant at 100; line_class=C2
      80: compliant at 100; line_class=C2
      80.001: compliant at 100; line_class=D2
      90: compliant at 100; line_class=D2
      90.001: compliant at 100; line_class=E4
      100: compliant at 100; line_class=E4
      100.001: compliant at 100; axle-load-high; line_class=None

  # 10 m long on eight axles, so that the mass an axle is within class A.
  - rule: The mass a metre gives the digit, in the first class that has it
    train: loco 90t G=90, wagon Xt G=60 10m axles=8
    when:
      50: compliant at 100; line_class=A
      50.001: compliant at 100; line_class=B2
      64: compliant at 100; line_class=B2
      64.001: compliant at 100; line_class=C3
      72: compliant at 100; line_class=C3
      72.001: compliant at 100; line_class=C4
      80: compliant at 100; line_class=C4
      80.001: compliant at 100; line_class=E5
      88: compliant at 100; line_class=E5
      88.001: compliant at 100; line_class=None

  - rule: A C4 wagon and a D2 wagon together need D4, and neither class covers the other
    train: loco 90t G=90, wagon 80t G=60 10m, wagon 90t G=60 20m
    route: forfaitaire class=X
    when:
      D4: compliant at 100; line_class=D4
      E4: compliant at 100; line_class=D4
      C4: refused; line-class@3
      D2: refused; line-class@2
      D3: refused; line-class@2
      C3: refused; line-class@2/3

  - rule: Class D3 is needed between 6.4 and 7.2 t a metre   # 90 t on 12.5 m is 7.2
    train: loco 90t G=90, wagon 90t G=60 Xm
    when:
      12.5: compliant at 100; line_class=D3
      12.49: compliant at 100; line_class=D4

  - rule: No class takes a wagon that is above E5
    train: loco 90t G=90, wagon 88.001t G=60 10m
    route: forfaitaire class=E5
    gives: refused; line-class@2

  - rule: Each section is held to its own class
    train: loco 90t G=90, wagon 90t G=60 20m
    route: forfaitaire class=D4, forfaitaire, forfaitaire class=X
    when:
      D2: compliant at 100
      C4: refused; line-class@2

  - rule: A working locomotive is held to the class that its markings state, and to no estimate
    train: loco 90t G=90 20m X, wagon 20t G=20
    route: forfaitaire class=C4
    when:
      "": compliant at 100; line_class=A
      class=C4: compliant at 100; line_class=A
      class=D2: refused; line-class@1; line_class=A
      class=C4 dead: refused; no-locomotive line-class@1

  - rule: A load table decides, whether it asks more or less than the mean axle load   # 80 t on six axles is class A
    train: loco 90t G=90, wagon 30t +Xt G=70 30m axles=6 table=A_B_C_D/S_40_48_56_66
    when:
      40: compliant at 100; line_class=A
      40.2: compliant at 100; line_class=B1
      50: compliant at 100; line_class=C2
      66: compliant at 100; line_class=D2
      66.001: refused; overloaded@2

  - rule: A table may allow what the estimate would not   # 20.25 t an axle
    train: loco 90t G=90, wagon 24t +57t G=70 20m X
    route: forfaitaire class=C2
    when:
      "": refused; line-class@2
      table=C/S_57: compliant at 100; line_class=C2

  - rule: No letter is 80 km/h, S 100 and SS 120; one star allows 100, two or three 120
    category: ME120
    train: loco 90t P=90, 2 × wagon 24t +50t P=70 20m table=D/X
    when:
      "66": restricted at 80; vehicle-speed@2/3
      S_66: restricted at 100; vehicle-speed@2/3; v2.max_speed_kmh=100
      SS_66: compliant at 120
      "90_66": restricted at 90; vehicle-speed
      66/*: restricted at 100; vehicle-speed
      S_66/**: compliant at 120
      66/***: compliant at 120

  - rule: A row of 00.0 is for the empty wagon only
    category: ME120
    train: loco 90t P=90, 2 × wagon 24t +Xt P=24 20m table=C_D/S_56_66/SS_00.0
    when:
      0: compliant at 120
      0.2: restricted at 100; vehicle-speed

  - rule: A table never raises the wagon's top speed
    category: ME120
    train: loco 90t P=90, 2 × wagon 24t P=24 100km/h table=D/SS_66/***
    gives: restricted at 100; vehicle-speed

  - rule: The class that is printed is the one for the speed that is allowed
    train: loco 90t G=90, wagon 24t +57t G=70 20m table=C_D/58_66/S_56_66
    route: forfaitaire X
    when:
      "": compliant at 100; line_class=D2
      class=D4: compliant at 100; line_class=D2
      class=C4: restricted at 80; vehicle-speed@2; line_class=C2
      class=B2: refused; line-class@2 vehicle-speed

  - rule: Every shipped book has the rule
    category: X
    train: loco 90t GP=90, wagon 90t GP=80 20m
    route: forfaitaire 70km/h stop=1000 class=C4
    when:
      marchandises: refused; line-class@2
      freight: refused; line-class@2 left-to-operator
