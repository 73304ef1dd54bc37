# The rules that a book may switch on for all its trains. Their figures here are invented.
# Each is tried in a category whose own method doesn't have it, so that the finding can only come from the switch.
usual: {category: marchandises}
cases:
- rule: With no rule switched on, a goods train on the level may end with an unbraked wagon whose screw brake is manned
  train: loco 100t G=100, wagon 20t G=20, wagon 20t pipe screw=20 manned
  gives: compliant at 70

- rule: The last vehicle is braked
  composition: {tail: true}
  train: loco 100t G=100, wagon 20t G=20, wagon 20t X screw=20 manned
  when:
    G=20: compliant at 70
    pipe: refused; tail-unbraked@3

- rule: A rule is judged again after a reversal
  composition: {tail: true}
  route: forfaitaire, forfaitaire reverses
  train: loco 100t G=100, wagon 20t pipe screw=20 manned, wagon 20t G=20
  gives: refused; tail-unbraked@2

- rule: At most two unbraked vehicles follow each other
  composition: {unbraked_run: 2 vehicles}
  train: loco 100t G=100, X × wagon 10t pipe, wagon 50t G=50
  when:
    2: compliant at 70
    3: refused; unbraked-run@2/3/4

- rule: At most two locomotives are at the head, dead ones included
  composition: {head_locomotives: 2 vehicles}
  train: loco 100t G=100, X × loco 100t G=100 dead, wagon 20t G=20
  when:
    1: compliant at 70
    2: refused; too-many-locomotives@1/2/3

- rule: No locomotive stands behind another kind of vehicle
  composition: {locomotives_at_head_only: true}
  train: loco 100t G=100, X
  when:
    loco 100t G=100 dead, wagon 20t G=20: compliant at 70
    wagon 20t G=20, loco 100t G=100 dead: refused; too-many-locomotives@3

- rule: The train is at most 30 m long
  composition: {longest: 30 m}
  train: loco 100t G=100, wagon 20t G=20 Xm
  when:
    20: compliant at 70
    20.01: refused; too-long

- rule: At most 40 t are hauled
  composition: {hauled: 40 t}
  train: loco 100t G=100, wagon Xt G=20
  when:
    40: compliant at 70
    40.001: refused; too-heavy

- rule: At least two vehicles other than locomotives are hauled
  composition: {fewest_hauled: 2 vehicles}
  train: loco 100t G=100, X × wagon 20t G=20
  when:
    2: compliant at 70
    1: refused; not-covered

- rule: In a G train, at most 30 t of hauled braked weight are in P
  composition: {most_in_p: 30 t}
  train: loco 100t G=100, wagon 40t GP=X set=P
  when:
    30: compliant at 70
    31: refused; regime-mix@2

- rule: That allowance says nothing of a P train
  category: ME100
  composition: {most_in_p: 30 t}
  train: loco 100t GP=100, wagon 40t GP=40
  gives: compliant at 100

- rule: A wagon that isn't braked for its load carries at most 10 t
  composition: {load_limit: 10 t}
  train: loco 100t G=100, wagon 20t +Xt G=20
  when:
    10: compliant at 70
    10.001: refused; load-limit@2

- rule: Above 30 m, every hauled vehicle is on bogies
  composition: {long_above: 30 m}
  train: loco 100t G=100, wagon 20t G=20 rigid Xm
  when:
    20: compliant at 70
    20.01: refused; too-long@2

- rule: A section takes its own length, or else the book's
  composition: {line_length: 30 m}
  route: forfaitaire X
  train: loco 100t G=100, wagon 20t G=20 21m
  when:
    "": refused; too-long
    longest=31: compliant at 70
    longest=30: refused; too-long

- rule: The last two vehicles are braked
  category: MA100
  train: loco 100t G=100, X, wagon 50t G=50
  composition: {last_braked: 2 vehicles}
  when:
    wagon 20t pipe, wagon 50t G=50: compliant at 100
    wagon 50t G=50, wagon 20t pipe: refused; tail-unbraked@3
