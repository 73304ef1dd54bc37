# Goods trains of 1947. Most haul 1,000 t, so a need in t is ten times its ratio in %.
# With L = 1,000 m and up to 15 ‰, λa in % is 0.00364 V² + i − 3, rounded up to 0.1.
usual: {category: marchandises}
cases:
- rule: The forfait is 25.5 %; short of it, arrêt and dérive are tried     # λa = 17.836 + 2 → 19.9; λd = 2 ÷ 140 → 1.5
  route: forfaitaire down=5
  train: loco 100t G=50, 9 × wagon 100t G=25, wagon 100t G=X
  when:
    30: compliant at 70; method=forfaitaire required_t=255 available_t=255
    29: compliant at 70; method=arret-derive required_t=199 available_t=254 derive_required_t=15

- rule: The forfait stops at 10 ‰, either way     # λa = 17.836 + 7.1 → 25.0; λd = 7.1 ÷ 99.9 → 7.2
  route: forfaitaire X
  train: loco 100t G=50, 10 × wagon 100t G=30
  when:
    down=10 up=10: compliant at 70; method=forfaitaire
    down=10.1: compliant at 70; method=arret-derive required_t=250 derive_required_t=72
    up=10.1: compliant at 70; method=arret-derive required_t=149 derive_required_t=72

- rule: The forfait charges a locomotive's deficit and ignores its surplus     # 25.5 % × 1,100 t → 281 t
  route: forfaitaire surplus
  train: loco 100t P=X set=P, 10 × wagon 100t G=30
  when:
    90: compliant at 70; method=forfaitaire required_t=255
    26: compliant at 70; required_t=255
    25: compliant at 70; required_t=256
    10: compliant at 70; required_t=271

- rule: The forfait needs a braked tail
  route: forfaitaire
  train: loco 100t G=50, 9 × wagon 100t G=40, wagon 100t pipe screw=10 manned
  gives: compliant at 70; method=arret-derive required_t=149

- rule: Short for arrêt, the speed falls by steps of 5 km/h     # on 12 ‰: 26.9 % at 70, 24.4 % at 65, 22.2 % at 60
  route: down=12
  train: loco 100t G=50, 9 × wagon 100t G=24, wagon 100t G=X
  when:
    53: compliant at 70; required_t=269 derive_required_t=92     # λd = 9 ÷ 98 → 9.2
    52: restricted at 65; speed-reduced; required_t=269 available_t=268
    28: restricted at 65; speed-reduced
    27: restricted at 60; speed-reduced

- rule: The lowest reduced speed is 20 km/h     # 1.456 + 9 → 10.5 %
  route: down=12
  train: loco 100t G=50, 9 × wagon 100t G=10, wagon 100t G=X
  when:
    15: restricted at 20; speed-reduced
    14: refused; braking-insufficient

- rule: The need is that of the section's speed, and steps fall on multiples of 5     # 13.992 + 9 → 23.0 %
  route: down=12 62km/h
  train: loco 100t G=50, 9 × wagon 100t G=23, wagon 100t G=X
  when:
    23: compliant at 62; required_t=230
    22: restricted at 60; speed-reduced

- rule: A shorter stopping distance asks for more     # 29.68 − 2.94 − 3 → 23.8 %
  route: stop=700
  train: loco 100t G=50, 10 × wagon 100t G=30
  gives: compliant at 70; required_t=238 derive_required_t=0

- rule: The ratios at 50 km/h, as f1 falls above 15 ‰ and f2 above 5 and 10 ‰
  route: 50km/h down=X
  train: loco 100t G=50, 10 × wagon 100t G=50
  when:
    0: compliant at 50; required_t=61 derive_required_t=0
    3: compliant at 50; required_t=91 derive_required_t=0
    3.1: compliant at 50; required_t=92 derive_required_t=1
    5: compliant at 50; required_t=111 derive_required_t=15
    7: compliant at 50; required_t=131 derive_required_t=33      # 4 ÷ 124
    10: compliant at 50; required_t=161 derive_required_t=70
    15: compliant at 50; required_t=211 derive_required_t=127
    16: compliant at 50; required_t=224 derive_required_t=139    # 22.1 ÷ 98.67; 13 ÷ 94
    20: compliant at 50; required_t=280 derive_required_t=189
    25: compliant at 50; required_t=359 derive_required_t=259

- rule: The ratios at 70 km/h
  route: down=X
  train: loco 100t G=50, 10 × wagon 100t G=50
  when:
    0: compliant at 70; required_t=149
    15: compliant at 70; required_t=299
    20: compliant at 70; required_t=374
    25: compliant at 70; required_t=460

- rule: A ratio is never below 0     # 1.456 − 3
  route: 20km/h
  train: loco 100t G=50, 10 × wagon 100t G=1
  gives: compliant at 20; required_t=0

- rule: A weak locomotive borrows from the train     # 26.9 % × 1,100 t → 296 t, less 10; 9.2 % → 102 t, less 5
  route: down=12
  train: loco 100t G=X, 10 × wagon 100t G=30
  when:
    10: compliant at 70; required_t=286 derive_required_t=92
    5: compliant at 70; required_t=291 derive_required_t=97

- rule: A surplus counts where the section says so; for arrêt, only with every locomotive in P
  route: down=12 surplus
  train: X, 10 × wagon 100t G=30
  when:
    loco 100t G=50 P=80 set=P: compliant at 70; required_t=216 derive_required_t=22     # 296 − 80; 102 − 80
    loco 100t G=50 P=80 set=G: compliant at 70; required_t=269 derive_required_t=52
    loco 50t P=40 set=P, loco 50t G=40: compliant at 70; required_t=269 derive_required_t=22
    loco 50t P=80 set=P, loco 50t P=40 set=P isolated: compliant at 70; required_t=269
    loco 100t P=80 P+E=120 set=P+E: compliant at 70; required_t=176 derive_required_t=22     # for dérive, P
    loco 100t P=200 set=P: compliant at 70; required_t=96 derive_required_t=0

- rule: Elsewhere a surplus doesn't count
  route: down=12
  train: loco 100t P=80 set=P, 10 × wagon 100t G=30
  gives: compliant at 70; required_t=269 derive_required_t=92

- rule: Dérive takes the steeper of down and up     # 22 ÷ 85 → 25.9 %
  route: up=25
  train: loco 100t G=50, wagon 100t G=X, 9 × wagon 100t G=26
  when:
    25: compliant at 70; required_t=149 derive_required_t=259 derive_available_t=259
    24: refused; derive-insufficient

- rule: The second half holds half of the dérive weight     # 259 ÷ 2 → 130 t
  route: up=25
  train: loco 100t G=50, 5 × wagon 100t G=60, wagon 100t G=X, 4 × wagon 100t G=26
  when:
    26: compliant at 70
    25: refused; derive-second-half@7/8/9/10/11

- rule: Of an odd number, the middle wagon isn't in the second half; a surplus doesn't lower its share
  route: up=25 surplus
  train: loco 100t G=100, 3 × wagon 200t axles=8 G=100, wagon 200t axles=8 G=65, wagon 200t axles=8 G=X
  when:
    65: compliant at 70
    64: refused; derive-second-half@5/6

- rule: A single wagon is the second half     # 25.9 % × 100 t → 26 t, and half of it 13 t
  route: up=25 surplus 20km/h
  train: loco 100t G=100, wagon 100t G=X
  when:
    13: compliant at 20
    12: refused; derive-second-half@2

- rule: After a reversal the other half is the second
  route: X
  train: loco 100t G=50, 5 × wagon 100t G=25, 5 × wagon 100t G=60
  when:
    up=25, level reverses: compliant at 70
    level, up=25 reverses: refused; derive-second-half@2/3/4/5/6
    level, level reverses, up=25 reverses: compliant at 70

- rule: A manned screw brake counts for dérive alone, where the air brake doesn't act, up to the gross mass
  route: up=25
  train: loco 100t G=50, X, 9 × wagon 100t G=26
  when:
    wagon 100t pipe screw=25.9 manned: compliant at 70; available_t=234 derive_available_t=259
    wagon 100t G=30 isolated screw=25 manned: compliant at 70; derive_available_t=259
    wagon 100t pipe screw=25: refused; derive-insufficient; derive_available_t=234
    wagon 100t G=5 screw=25 manned: refused; derive-insufficient; derive_available_t=239
    wagon 100t pipe screw=25 manned defect=hand-brake: refused; derive-insufficient defect; derive_available_t=234
    wagon 10.9t pipe screw=25 manned: compliant at 70; derive_available_t=244 derive_required_t=236     # of 911 t

- rule: An unbraked tail holds itself by its screw brakes     # 18.9 % × 100 t → 19 t
  route: up=20
  train: loco 100t G=50, 9 × wagon 100t G=40, wagon 50t pipe screw=X manned, wagon 50t pipe
  when:
    19: compliant at 70
    18: refused; tail-unbraked@11/12

- rule: Even on the level, someone mans a screw brake behind the last braked vehicle
  route: level
  train: loco 100t G=50, 9 × wagon 100t G=40 screw=20 manned, wagon 100t pipe screw=1 X
  when:
    manned: compliant at 70
    10m: refused; tail-unbraked@11

- rule: At most 120 t are braked in P
  train: loco 100t G=50, wagon 100t P=60 set=P, wagon 100t P=X set=P, 8 × wagon 100t G=30
  when:
    60: compliant at 70
    61: refused; regime-mix@2/3

- rule: Behind a locomotive that brakes in P, 60 t
  train: loco 100t P=50, wagon 100t P=X set=P, 9 × wagon 100t G=30
  when:
    60: compliant at 70; v1.regime=P
    61: refused; regime-mix

- rule: A locomotive in P whose brake is isolated doesn't lower the allowance
  train: loco 100t G=90, loco 100t P=50 set=P isolated, wagon 100t P=120 set=P, 9 × wagon 100t G=30
  gives: compliant at 70

- rule: Wagons with no G are kept from the tail while the allowance lasts, and the others isolated
  train: loco 100t G=50, wagon 100t P=X set=P, 7 × wagon 100t G=40, 2 × wagon 100t P=50
  when:
    20: compliant at 70; v10.regime=P v11.regime=P available_t=400
    21: compliant at 70; isolation-prescribed@10; v10.brake_state=isolated v11.braked_t=50 available_t=351

- rule: At most 15 unbraked in a row, each counted as its units
  train: loco 100t G=50, wagon 100t G=100, 14 × wagon 10t pipe, wagon 10t pipe units=X, wagon 100t G=100
  when:
    1: compliant at 70
    2: refused; unbraked-run

- rule: The brake was proved for 200 axles empty
  train: loco 100t G=50 axles=X, 49 × wagon 20t G=20
  when:
    4: compliant at 70
    5: compliant at 70; beyond-brake-envelope

- rule: And for 150 axles with any load
  train: loco 100t G=50 axles=X, wagon 20t +0.2t G=20, 35 × wagon 20t G=20
  when:
    6: compliant at 70
    7: compliant at 70; beyond-brake-envelope

- rule: And for 1,500 t hauled
  train: loco 100t G=50, 14 × wagon 100t G=50, wagon X G=50 axles=6
  when:
    100t: compliant at 70
    100.001t: compliant at 70; beyond-brake-envelope

- rule: A locomotive alone brakes itself     # 26.9 % × 100 t → 27 t; 24.4 % → 25 t
  route: down=12
  train: loco 100t G=X
  when:
    27: compliant at 70; light-engine; required_t=0
    26: restricted at 65; speed-reduced light-engine; required_t=1

- rule: These rules set no length, but a section's limit is pointed out
  route: forfaitaire longest=X
  train: loco 100t G=50, 4 × wagon 100t G=50
  when:
    50: compliant at 70
    49: compliant at 70; length-not-judged

- rule: A goods train brakes in G whatever its document says
  braking: P
  train: loco 100t GP=50, wagon 100t GP=50
  gives: compliant at 70; braking-ignored; v2.regime=G

- rule: The forfait ignores a short stopping distance, and says so
  route: forfaitaire down=10 stop=X
  train: loco 100t G=50, 10 × wagon 100t G=26
  when:
    1000: compliant at 70
    999: compliant at 70; distance-not-judged

- rule: The dérive weight is rounded up before it is halved     # 25.9 % × 1,004 t = 260.04 → 261 t, and half of it 131 t
  route: up=25
  train: loco 100t G=50, wagon 402t +100t axles=24 G=200, wagon 402t +100t axles=24 G=X
  when:
    131: compliant at 70
    130: refused; derive-second-half

- rule: From 61 km/h the first step down is 60     # 22.6 % at 61, 22.2 % at 60
  route: down=12 61km/h
  train: loco 100t G=50, 2 × wagon 500t axles=20 G=111
  gives: restricted at 60; speed-reduced

- rule: A wagon isolated for the allowance holds nothing, and one that lacks its regime isn't in P
  route: up=25
  train: loco 100t G=50, wagon 100t P=121, wagon 100t G=100
  gives: compliant at 70; isolation-prescribed@2; derive_available_t=100

- rule: Only brakes that act are named in the allowance
  train: loco 100t G=50, wagon 100t P=50 set=P isolated, wagon 100t G=50 set=P, wagon 100t P=121 set=P
  gives: refused; regime-mix@4 regime-unavailable@3

- rule: The 200 axles of an empty train hold only on the plain
  route: X
  train: loco 100t G=50 axles=7, 36 × wagon 20t G=20
  when:
    forfaitaire up=10: compliant at 70
    up=10.1: compliant at 70; beyond-brake-envelope

- rule: Off the plain it has 150
  route: up=11
  train: loco 100t G=50 axles=6, 36 × wagon 20t G=20
  gives: compliant at 70

- rule: A train with loaded and empty wagons was proved for 1,200 t
  train: loco 100t G=50, 14 × wagon 20t +60t G=50, wagon X G=50
  when:
    80t: compliant at 70
    80.001t: compliant at 70; beyond-brake-envelope
    20t +61t: compliant at 70

- rule: So was a loaded train of over 100 axles
  train: loco 100t G=50 axles=X, 24 × wagon 20t +35t G=30
  when:
    4: compliant at 70
    5: compliant at 70; beyond-brake-envelope
