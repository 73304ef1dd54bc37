# Passenger and messageries trains of 1947. The locomotive's axles count only towards the 80 of the last cases.
usual: {category: voyageurs}
cases:
- rule: C140 has every axle braked, or runs as C120
  category: c140
  train: loco 100t P=90, coach 40t P=40 axles=2 X, 7 × coach 40t P=40 axles=8
  when:
    10m: compliant at 140; method=axles required_axles=58 available_axles=58
    half: restricted at 120; index-lowered; required_axles=58 available_axles=57 runs_as=c120

- rule: So has C130
  category: c130
  train: loco 100t P=90, coach 40t P=40 axles=2 X, 7 × coach 40t P=40 axles=8
  when:
    10m: compliant at 130
    half: restricted at 120; index-lowered

- rule: C120 has nine axles in ten braked     # 5 of 50 unbraked; then 6 of 51, where 46 are needed
  category: c120
  train: loco 100t P=90, coach 40t P=40 axles=X isolated, 9 × coach 40t P=40 axles=5
  when:
    5: compliant at 120; required_axles=45 available_axles=45
    6: restricted at 100; index-lowered; required_axles=46 runs_as=voyageurs

- rule: So has an express
  category: express
  train: loco 100t P=90, coach 40t P=40 axles=X isolated, 9 × coach 40t P=40 axles=5
  when:
    5: compliant at 120
    6: restricted at 100; index-lowered

- rule: A train falls back as far as it must, and no further than eight in ten     # 10 of 50; 11 of 51
  category: c140
  train: loco 100t P=90, coach 40t P=40 axles=X isolated, 8 × coach 40t P=40 axles=5
  when:
    10: restricted at 100; index-lowered; runs_as=voyageurs
    11: refused; braking-insufficient; runs_as=None

- rule: Messageries have eight axles in ten braked
  category: messageries
  train: loco 100t P=90, wagon 20t pipe axles=X, 8 × wagon 20t P=20 axles=5
  when:
    10: compliant at 100; required_axles=40
    11: refused; braking-insufficient; required_axles=41

- rule: Half a brake counts half its axles, rounded down
  train: loco 100t P=90, 2 × coach 40t P=40, coach 40t P=40 axles=3 half
  gives: compliant at 100; required_axles=9 available_axles=9

- rule: No brake acts in G
  train: loco 100t P=90, coach 40t GP=40 X, 9 × coach 40t P=40
  when:
    set=P: compliant at 100; available_axles=40
    set=G: refused; regime-not-allowed@2; available_axles=36
    set=G isolated: compliant at 100; available_axles=36

- rule: Nor does the locomotive's
  train: loco 100t GP=90 set=G, coach 40t P=40
  gives: refused; regime-not-allowed@1

- rule: A vehicle that has only G is to be isolated
  train: loco 100t P=90, van 20t G=20, 9 × coach 40t P=40
  gives: compliant at 100; isolation-prescribed@2; v2.brake_state=isolated

- rule: The last vehicle is braked
  train: loco 100t P=90, 9 × coach 40t P=40, van 20t pipe screw=20 manned
  gives: refused; tail-unbraked@11

- rule: A wagon carries at most 12 t, unless it is braked for its load
  category: messageries
  train: loco 100t P=90, X, 9 × wagon 20t P=20
  when:
    wagon 10t +12t P=10: compliant at 100
    wagon 10t +12.001t P=10: refused; load-limit@2
    wagon 10t +15t proportional P=30: compliant at 100
    wagon 10t +15t proportional P=30 isolated: refused; load-limit
    wagon 10t +15t automatic P=10/20@25: compliant at 100
    wagon 10t +15t automatic P=10/20@26: refused; load-limit
    wagon 10t +15t manual P=10/20@25 lever=empty: refused; load-limit lever-too-low
    van 10t +15t P=10: compliant at 100

- rule: The brake was proved for 80 axles
  train: loco 100t P=90 axles=X, 19 × coach 40t P=40
  when:
    4: compliant at 100
    5: compliant at 100; beyond-brake-envelope

- rule: And for two unbraked in a row
  train: loco 100t P=90, X × van 20t pipe, 12 × coach 40t P=40
  when:
    2: compliant at 100
    3: compliant at 100; beyond-brake-envelope@2/3/4

- rule: Something must be hauled
  train: loco 100t P=90
  gives: refused; not-covered light-engine

- rule: Gradient and length aren't judged, and the result says so
  route: down=25 longest=10 60km/h
  train: loco 100t P=90, coach 40t P=40
  gives: compliant at 60; gradient-not-judged length-not-judged

- rule: A section too steep for the forfait is pointed out, however it is marked
  category: voyageurs
  route: forfaitaire X
  train: loco 100t P=90, coach 40t P=40
  when:
    down=10 up=10: compliant at 100
    down=10.1: compliant at 100; gradient-not-judged
    up=10.1: compliant at 100; gradient-not-judged

- rule: So is a level one that isn't forfaitaire
  category: voyageurs
  route: level
  braking: P
  train: loco 100t P=90, coach 40t P=40
  gives: compliant at 100; gradient-not-judged

- rule: The whole train is held to arrêt     # at 100 km/h on the level, 33.4 % × 500 t is 167 t
  train: loco 100t P=X, 10 × coach 40t P=10
  when:
    67: compliant at 100; method=axles required_t=167 available_t=167
    66: restricted at 95; speed-reduced; method=axles required_t=167

- rule: It is refused where no speed is low enough     # at 20 km/h on 10 ‰, 8.5 % × 500 t → 43 t
  route: forfaitaire down=10
  train: loco 100t P=X, 10 × coach 40t P=3
  when:
    13: restricted at 20; speed-reduced
    12: refused; braking-insufficient

- rule: Arrêt is judged from the speed of the category that it falls back to
  category: c120
  train: loco 100t P=87, 2 × coach 40t P=10 isolated, 8 × coach 40t P=10
  gives: restricted at 100; index-lowered; required_t=167

- rule: An operator's arrêt tables replace the formula, which doesn't stand in for one that is missing
  tables: {stop: [{regime: G, speeds_kmh: [70], rows: [{permille: 10, percents: [25]}]}]}
  train: loco 100t P=90, coach 40t P=40
  gives: refused; table-missing
