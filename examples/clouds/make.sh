#!/bin/sh
# Makes the simulated clouds in this folder: a good and a bad part for each plan in plans/.
# Run it from the project's root, with softgauge installed. An argument names another folder.
set -e
out=${1:-examples/clouds}

# A whole bolt. The bad one was cut with its pitch 0.3 % long.
softgauge simulate plans/threaded-stud.plan --out "$out" --force --cloud scan=stud-good.xyz \
  --points 6000 --noise 0.5um --pose random --seed 1 --defect stud.shank=4mm \
  --defect stud.pitch_diameter=0.016mm --defect stud.pitch=0.2um
softgauge simulate plans/threaded-stud.plan --out "$out" --force --cloud scan=stud-bad.xyz \
  --points 6000 --noise 0.5um --pose random --seed 2 --defect stud.shank=4mm \
  --defect stud.pitch_diameter=0.016mm --defect stud.pitch=5.25um

# The bad one has its bore 0.1 mm out of place, and leaning.
softgauge simulate plans/bearing-plate.plan --out "$out" --force --cloud scan=plate-good.csv \
  --points 30 --noise 1um --pose random --seed 3 \
  --defect top.form=0.012mm --defect left.cross_tilt=0.07deg \
  --defect bore.shift_x=0.02mm --defect bore.shift_y=-0.02mm --defect bore.tilt=0.04deg
softgauge simulate plans/bearing-plate.plan --out "$out" --force --cloud scan=plate-bad.csv \
  --points 30 --noise 1um --pose random --seed 4 \
  --defect top.form=0.012mm --defect left.cross_tilt=0.07deg \
  --defect bore.shift_x=0.08mm --defect bore.shift_y=-0.06mm --defect bore.tilt=0.19deg

# The bad one was tapped with a tool that leans by 3°.
softgauge simulate plans/probed-nut.plan --out "$out" --force --cloud scan=nut-good.xyz \
  --points 2500 --noise 0.4um --pose random --seed 5 --defect nut.pitch_diameter=-0.028mm \
  --defect nut.smaller_flank_angle=-0.05deg --defect nut.larger_flank_angle=0.1deg
softgauge simulate plans/probed-nut.plan --out "$out" --force --cloud scan=nut-bad.xyz \
  --points 2500 --noise 0.4um --pose random --seed 6 --defect nut.pitch_diameter=-0.028mm \
  --defect nut.smaller_flank_angle=-3deg --defect nut.larger_flank_angle=3deg

# The bad one is 0.2 mm undersize.
softgauge simulate plans/buttress-screw.plan --out "$out" --force --cloud scan=buttress-good.xyz \
  --points 2500 --noise 1um --pose random --seed 7
softgauge simulate plans/buttress-screw.plan --out "$out" --force --cloud scan=buttress-bad.xyz \
  --points 2500 --noise 1um --pose random --seed 8 --defect screw.pitch_diameter=-0.2mm

# Both are traced off centre. The bad one is worn 12 µm large.
softgauge simulate plans/ring-gauge.plan --out "$out" --force --cloud scan=ring-good.xyz \
  --points 4000 --noise 0.2um --seed 9 \
  --defect ring.section_offset=0.3mm --defect ring.section_tilt=0.5deg
softgauge simulate plans/ring-gauge.plan --out "$out" --force --cloud scan=ring-bad.xyz \
  --points 4000 --noise 0.2um --seed 10 --defect ring.pitch_diameter=12um \
  --defect ring.section_offset=0.3mm --defect ring.section_tilt=0.5deg

# The bad one's flanks are hollow by 20 µm.
softgauge simulate plans/zpa-worm.plan --out "$out" --force --cloud scan=worm-good.xyz \
  --pose random --seed 11 --defect w.helix=4um --defect w.profile=4um
softgauge simulate plans/zpa-worm.plan --out "$out" --force --cloud scan=worm-bad.xyz \
  --pose random --seed 12 --defect w.helix=4um --defect w.profile=20um

# The good one needs its bonus and its datum shift. The bad one has one hole 0.3 mm further out.
softgauge simulate plans/flange.plan --out "$out" --force --cloud scan=flange-good.csv \
  --points 144 --noise 1um --pose random --seed 13 \
  --defect holes.shift=0.11mm --defect holes.stray=5um
softgauge simulate plans/flange.plan --out "$out" --force --cloud scan=flange-bad.csv \
  --points 144 --noise 1um --pose random --seed 14 \
  --defect holes.shift=0.11mm --defect holes.stray=0.3mm

# The bad one's seat is 20 µm off the axis of its journals.
softgauge simulate plans/shaft.plan --out "$out" --force --cloud scan=shaft-good.csv \
  --noise 0.3um --pose random --seed 15 \
  --defect shoulder.tilt=0.02deg --defect keyway.shift=0.01mm --defect seat.shift=4um
softgauge simulate plans/shaft.plan --out "$out" --force --cloud scan=shaft-bad.csv \
  --noise 0.3um --pose random --seed 16 \
  --defect shoulder.tilt=0.02deg --defect keyway.shift=0.01mm --defect seat.shift=20um
