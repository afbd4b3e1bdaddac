# The example plans on their simulated clouds: softgauge test examples/suite.yaml
# The values are those that clouds/make.sh builds in; the tolerances leave room for its noise.
tolerance: [1 um, 0.05 deg]
cases:
  - name: good stud
    plan: ../plans/threaded-stud.plan
    verdict: pass
  - name: stud with a long pitch
    plan: ../plans/threaded-stud.plan
    clouds: { scan: clouds/stud-bad.xyz }
    verdict: fail
    checks:
      1.virtual_pitch_diameter: fail
      1.simple_pitch_diameter: pass

  - name: good plate
    plan: ../plans/bearing-plate.plan
    verdict: pass
    checks:
      1: { verdict: pass, value: 0.012 mm, tolerance: 4 um }
  - name: plate with its bore out of place
    plan: ../plans/bearing-plate.plan
    clouds: { scan: clouds/plate-bad.csv }
    verdict: fail
    checks:
      5: { verdict: fail, value: 0.04 mm, tolerance: 6 um }
      6: fail
  - name: the same plate, by each datum method
    plan: ../plans/datum-methods.plan
    clouds: { scan: clouds/plate-bad.csv }
    verdict: fail
  - name: good plate, by the family's plan
    plan: ../plans/plate-family.plan
    verdict: pass
  - name: good plate, taken for the next size
    plan: ../plans/plate-family.plan
    params: ../plans/plate-family.yaml
    variant: PL-210
    verdict: fail
    checks:
      2.bore.size: fail

  - name: good nut
    plan: ../plans/probed-nut.plan
    verdict: pass
    checks:
      2: 60.05 deg
      3: 18.46 mm
  - name: nut with leaning flanks
    plan: ../plans/probed-nut.plan
    clouds: { scan: clouds/nut-bad.xyz }
    verdict: fail
    checks:
      5: 27 deg
      6: 33 deg

  - name: good buttress screw
    plan: ../plans/buttress-screw.plan
    verdict: pass
    checks:
      2: 5 deg
      3: 12 mm
  - name: undersize buttress screw
    plan: ../plans/buttress-screw.plan
    clouds: { scan: clouds/buttress-bad.xyz }
    verdict: fail
    checks:
      1.simple_pitch_diameter: fail

  - name: good ring gauge
    plan: ../plans/ring-gauge.plan
    verdict: pass
    checks:
      1: 18.334 mm
  - name: worn ring gauge
    plan: ../plans/ring-gauge.plan
    clouds: { scan: clouds/ring-bad.xyz }
    verdict: fail
    checks:
      1: { verdict: fail, value: 18.346 mm }

  - name: good worm
    plan: ../plans/zpa-worm.plan
    verdict: pass
  - name: worm with hollow flanks
    plan: ../plans/zpa-worm.plan
    clouds: { scan: clouds/worm-bad.xyz }
    verdict: fail
    checks:
      2: fail

  - name: good flange
    plan: ../plans/flange.plan
    verdict: pass
  - name: flange with a stray hole
    plan: ../plans/flange.plan
    clouds: { scan: clouds/flange-bad.csv }
    verdict: fail
    checks:
      8: fail

  - name: good shaft
    plan: ../plans/shaft.plan
    verdict: pass
  - name: shaft with an eccentric seat
    plan: ../plans/shaft.plan
    clouds: { scan: clouds/shaft-bad.csv }
    verdict: fail
    checks:
      6: { verdict: fail, value: 0.04 mm, tolerance: 2 um }
