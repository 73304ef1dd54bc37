# Reading an operator's tables. These are invented. Most trains weigh 1,000 t with their locomotive.
usual:
  category: MA80
  tables:
    stop: &stop
    - speeds_kmh: [20, 50, 80, 100]
      rows:
      - {permille: 10, percents: [10, 20, 40, 60]}
      - {permille: 20, percents: [20, 35, 55, "-"]}
      - {permille: 30, percents: [30, 50, "-", "-"]}
    derive: &derive
      rows: [{permille: 10, percent: 8}, {permille: 20, percent: 18}, {permille: 30, percent: 28}, {permille: 35, percent: "-"}]
cases:
- rule: A table is read at the first listed gradient and speed at or above the real ones
  route: X
  train: loco 100t G=100, 9 × wagon 100t G=100
  when:
    down=10 50km/h: compliant at 50; required_t=200 derive_required_t=80
    down=10.1 50km/h: compliant at 50; required_t=350 derive_required_t=180
    down=10 51km/h: compliant at 51; required_t=400
    down=10 up=10.1 50km/h: compliant at 50; required_t=200 derive_required_t=180

- rule: A blank cell, or none, forbids
  route: X
  train: loco 100t G=100, 9 × wagon 100t G=100
  when:
    down=30: restricted at 50; speed-reduced; required_t=None
    down=30.1: refused; braking-insufficient derive-insufficient
    up=30: compliant at 80
    up=35: refused; derive-insufficient; derive_required_t=None
    up=35.1: refused; derive-insufficient

- rule: Short of the figure, a train takes the highest listed speed that it meets
  route: down=20
  train: loco 100t G=X
  when:
    55, 9 × wagon 100t G=55: compliant at 80; required_t=550 available_t=550
    54, 9 × wagon 100t G=55: restricted at 50; speed-reduced; required_t=550
    34, 9 × wagon 100t G=35: restricted at 20; speed-reduced
    20, 9 × wagon 100t G=20: restricted at 20; speed-reduced
    19, 9 × wagon 100t G=20: refused; braking-insufficient

- rule: Dérive must hold too
  route: up=30 20km/h
  train: loco 100t G=X, 9 × wagon 100t G=28
  when:
    28: compliant at 20; derive_required_t=280
    27: refused; derive-insufficient

- rule: For dérive P+E counts as P, and no screw brake counts
  route: up=10
  braking: P
  train: loco 100t P=80 P+E=120 set=P+E, wagon 100t pipe screw=30 manned, 2 × wagon 100t P=100
  gives: compliant at 80; available_t=320 derive_available_t=280

- rule: The second half counts all vehicles, locomotives included     # of 10, the last 5: 280 ÷ 2 = 140 t
  route: up=30 20km/h
  train: loco 100t G=100, 4 × wagon 100t G=100, wagon 100t G=X, 4 × wagon 100t G=28
  when:
    28: compliant at 20
    27: refused; derive-second-half@6/7/8/9/10

- rule: Under the tables a train runs as an MA80
  category: MA100
  route: forfaitaire, down=10
  train: loco 100t G=100, 9 × wagon 100t G=100
  gives: restricted at 80; index-lowered; s1.speed_kmh=100 s2.runs_as=MA80 s2.required_t=400

- rule: And meets MA80's other conditions
  route: down=10
  train: loco 100t G=100, X × wagon 10t pipe, 5 × wagon 100t G=100
  when:
    10: compliant at 80
    11: refused; unbraked-run

- rule: A train short of MA80's percentage falls back to the tables
  route: forfaitaire down=10
  train: loco 100t G=X, 9 × wagon 100t G=47
  when:
    47: compliant at 80; method=forfaitaire
    46: compliant at 80; method=arret-derive required_t=400

- rule: One of the two tables is not enough
  route: X
  tables: {stop: *stop}
  train: loco 100t G=46, 9 × wagon 100t G=46
  when:
    down=10: refused; table-missing
    forfaitaire: refused; braking-insufficient

- rule: The table is that of the train's braking and of the longest listed distance within the section's
  route: X
  tables:
    stop:
    - {stopping_distance_m: 700, speeds_kmh: [80], rows: [{permille: 10, percents: [70]}]}
    - {stopping_distance_m: 1000, speeds_kmh: [80], rows: [{permille: 10, percents: [45]}]}
    - {regime: G, stopping_distance_m: 1000, speeds_kmh: [80], rows: [{permille: 10, percents: [50]}]}
    - {regime: P, stopping_distance_m: 400, speeds_kmh: [80], rows: [{permille: 10, percents: [30]}]}
    derive: *derive
  train: loco 100t G=100, 9 × wagon 100t G=100
  when:
    stop=1000: compliant at 80; required_t=500
    stop=999: compliant at 80; required_t=700
    stop=700: compliant at 80; required_t=700
    stop=699: refused; table-missing
    level: refused; table-missing

- rule: A table by tonnage gives the need of the first band that reaches the train's mass
  tables: {forfait: [{category: MA80, bands: [{up_to_t: 500, need_t: 300}, {up_to_t: 1000, percent: 65}]}]}
  train: loco 100t G=X
  when:
    100, wagon 400t axles=20 G=200: compliant at 80; required_t=300
    99, wagon 400t axles=20 G=200: refused; braking-insufficient
    100, wagon 400.001t axles=20 G=300: compliant at 80; required_t=326     # 65 % × 501 t
    100, 9 × wagon 100t G=100: compliant at 80; required_t=650
    100, wagon 1t G=1, 9 × wagon 100t G=100: refused; table-missing

- rule: A section's own table comes before the network's
  route: forfaitaire, forfaitaire, forfaitaire
  category: MA90
  tables:
    forfait:
    - {category: MA90, bands: [{percent: 55}]}
    - {category: MA90, sections: [S2], bands: [{percent: 70}]}
  train: loco 100t G=60, 9 × wagon 100t G=60
  gives: restricted at 80; index-lowered; s1.required_t=550 s2.required_t=700 s2.speed_kmh=80 s3.speed_kmh=90

- rule: A length factor multiplies the available weight, rounded down     # 555 × 0.85 = 471.75
  tables: {length: [{rows: [{up_to_m: 100, factor: 1}, {up_to_m: 200, factor: 0.85}]}]}
  train: loco 100t X, 9 × wagon 100t G=55
  when:
    G=60 10m: compliant at 80; available_t=555
    G=60 10.1m: compliant at 80; available_t=471 braked_t=555
    G=57 10.1m: refused; braking-insufficient; available_t=469
    G=60 110m: compliant at 80
    G=60 110.1m: refused; too-long

- rule: It applies to dérive and to the second half too
  route: up=30 20km/h
  tables: {stop: *stop, derive: *derive, length: [{rows: [{up_to_m: 200, factor: 0.5}]}]}
  train: loco 100t G=100, 8 × wagon 100t G=56, wagon 100t G=X
  when:
    56: compliant at 20; derive_available_t=302
    55: refused; derive-second-half

- rule: The factors of the train's braking come first, and must exist
  tables:
    length: [{regime: G, rows: [{up_to_m: 200, factor: 0.8}]}, {regime: LL, rows: [{up_to_m: 200, factor: 0.9}]}]
  braking: X
  train: loco 100t GP=100, wagon 100t GP=100
  when:
    G: compliant at 80; available_t=160
    P: refused; table-missing

- rule: Under sncf-1947 the tables take the place of the formulas     # 1,000 t hauled; 70 km/h is read at 80
  category: marchandises
  route: X
  train: loco 100t G=100, 10 × wagon 100t G=50
  when:
    down=10: compliant at 70; required_t=400 derive_required_t=80
    down=20: restricted at 50; speed-reduced; required_t=550 derive_required_t=180
    up=36: refused; derive-insufficient

- rule: Where its tables don't serve, the formula doesn't stand in
  category: marchandises
  tables: {stop: [{stopping_distance_m: 1000, speeds_kmh: [80], rows: [{permille: 10, percents: [45]}]}]}
  route: X
  train: loco 100t G=100, 10 × wagon 100t G=50
  when:
    level: compliant at 70; required_t=450
    stop=999: refused; table-missing

- rule: Its forfait table is read at the whole mass, and a weak locomotive is charged     # 25.5 % × 100 t → 26 t
  category: marchandises
  tables: {forfait: [{category: marchandises, bands: [{up_to_t: 1100, need_t: 300}]}]}
  train: loco X, 10 × wagon 100t G=50
  when:
    100t G=26: compliant at 70; method=forfaitaire required_t=300
    100t G=20: compliant at 70; required_t=306
    101t G=50: refused; table-missing

- rule: Its length factor applies to the hauled weight, for arrêt, dérive and the second half     # 130 t of 260 t
  category: marchandises
  tables: {length: [{rows: [{up_to_m: 200, factor: 0.5}]}]}
  route: up=25
  train: loco 100t G=50, 5 × wagon 100t G=60, 4 × wagon 100t G=52, wagon 100t G=X
  when:
    52: compliant at 70; available_t=280 derive_available_t=280
    51: refused; derive-second-half

- rule: A speed past the last column is forbidden
  route: down=10
  tables: {stop: [{speeds_kmh: [40, 60], rows: [{permille: 10, percents: [10, 20]}]}], derive: *derive}
  train: loco 100t G=100, wagon 100t G=100
  gives: restricted at 60; speed-reduced; required_t=None

- rule: A table for a distance comes before one for any distance
  route: stop=X
  tables:
    stop:
    - {regime: G, speeds_kmh: [80], rows: [{permille: 10, percents: [40]}]}
    - {stopping_distance_m: 700, speeds_kmh: [80], rows: [{permille: 10, percents: [70]}]}
    derive: *derive
  train: loco 100t G=100, 9 × wagon 100t G=100
  when:
    700: compliant at 80; required_t=700
    699: compliant at 80; required_t=400

- rule: The factors of the train's braking come before those for any
  tables: {length: [{rows: [{up_to_m: 200, factor: 1}]}, {regime: G, rows: [{up_to_m: 200, factor: 0.8}]}]}
  train: loco 100t G=100, wagon 100t G=100
  gives: compliant at 80; available_t=160

- rule: The dérive weight is rounded up before it is halved     # 28 % × 1,001 t = 280.28 → 281 t, and half of it 141 t
  route: up=30 20km/h
  train: loco 500t G=300, wagon 401t +100t axles=24 G=X
  when:
    141: compliant at 20
    140: refused; derive-second-half

- rule: A locomotive in the second half counts there in P     # 28 % × 400 t → 112 t, and half of it 56 t
  route: up=30 20km/h
  braking: P
  train: 2 × loco 100t P=100, loco 100t P=X P+E=120 set=P+E, wagon 100t P=10
  when:
    46: compliant at 20
    45: refused; derive-second-half@3/4

- rule: Only a want of weight sends a train to the tables
  route: forfaitaire down=10
  train: loco 100t G=40, 11 × wagon 10t pipe, 8 × wagon 100t G=53
  gives: refused; braking-insufficient unbraked-run; method=forfaitaire
