;; The generators' hottest loops, with left and right in the two halves of a vector.
;; `deno task wasm` builds loops_wasm.ts from it. loops.ts gives the memory's layout.
(module
  (memory (export "memory") 1 1)

  ;; Runs the block through the two-pole filter in the first slot.
  (func (export "filter")
    (local $at i32) (local $in v128) (local $out v128)
    (local $in1 v128) (local $in2 v128) (local $out1 v128) (local $out2 v128)
    (local.set $in1 (v128.load (i32.const 2128))) (local.set $in2 (v128.load (i32.const 2144)))
    (local.set $out1 (v128.load (i32.const 2160))) (local.set $out2 (v128.load (i32.const 2176)))
    (loop $frame
      (local.set $in (v128.load (local.get $at)))
      (v128.store (local.get $at) (local.tee $out
        (call $two_pole (i32.const 2048)
          (local.get $in) (local.get $in1) (local.get $in2) (local.get $out1) (local.get $out2))))
      (local.set $in2 (local.get $in1)) (local.set $in1 (local.get $in))
      (local.set $out2 (local.get $out1)) (local.set $out1 (local.get $out))
      (br_if $frame (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 2048))))
    (v128.store (i32.const 2128) (local.get $in1)) (v128.store (i32.const 2144) (local.get $in2))
    (v128.store (i32.const 2160) (local.get $out1)) (v128.store (i32.const 2176) (local.get $out2)))

  ;; A filter's slot holds b0, b1, b2, a2 and a1, then its last two inputs and outputs.
  (func $two_pole
    (param $slot i32) (param $in v128) (param $in1 v128) (param $in2 v128) (param $out1 v128) (param $out2 v128)
    (result v128)
    (f64x2.mul (v128.load (local.get $slot)) (local.get $in))
    (f64x2.add (f64x2.mul (v128.load offset=16 (local.get $slot)) (local.get $in1)))
    (f64x2.add (f64x2.mul (v128.load offset=32 (local.get $slot)) (local.get $in2)))
    (f64x2.sub (f64x2.mul (v128.load offset=48 (local.get $slot)) (local.get $out2)))
    (f64x2.sub (f64x2.mul (v128.load offset=64 (local.get $slot)) (local.get $out1))))

  ;; A low-pass's slot holds its pole, its gain and its last output.
  (func $low_pass (param $slot i32) (param $in v128) (result v128) (local $out v128)
    (v128.store offset=32 (local.get $slot) (local.tee $out
      (f64x2.add (f64x2.mul (v128.load (local.get $slot)) (v128.load offset=32 (local.get $slot)))
        (f64x2.mul (v128.load offset=16 (local.get $slot)) (local.get $in)))))
    (local.get $out))

  ;; Adds to the block noise that has been coloured, passed through both filters, and scaled.
  ;; If $struck, its power leaps with each blow and then fades. If $smooth too, a push of the same
  ;; power takes the place of the noise.
  ;; Done in one loop, the three wait for their own last samples at the same time.
  (func (export "wash") (param $left_seed i32) (param $right_seed i32) (param $pink i32) (param $struck i32)
    (param $smooth i32)
    (local $power v128)
    (local $at i32) (local $seeds v128) (local $white v128) (local $gains v128)
    (local $in v128) (local $in1 v128) (local $in2 v128)
    (local $mid v128) (local $mid1 v128) (local $mid2 v128)
    (local $out v128) (local $out1 v128) (local $out2 v128)
    (local.set $seeds (i32x4.replace_lane 1 (i32x4.splat (local.get $left_seed)) (local.get $right_seed)))
    (local.set $gains (v128.load (i32.const 2592)))
    (local.set $power (v128.load (i32.const 2736)))
    (local.set $in1 (v128.load (i32.const 2128))) (local.set $in2 (v128.load (i32.const 2144)))
    (local.set $mid1 (v128.load (i32.const 2160))) (local.set $mid2 (v128.load (i32.const 2176)))
    (local.set $out1 (v128.load (i32.const 2304))) (local.set $out2 (v128.load (i32.const 2320)))
    (loop $frame
      (local.set $white (f64x2.convert_low_i32x4_s (local.tee $seeds
        (i32x4.add (i32x4.mul (local.get $seeds) (v128.const i32x4 1664525 1664525 0 0))
          (v128.const i32x4 1013904223 1013904223 0 0)))))
      (if (local.get $struck) (then
        (if (local.get $smooth) (then (local.set $white (v128.const f64x2 1239850262 1239850262))))
        (local.set $power (f64x2.add (f64x2.mul (local.get $power) (v128.load (i32.const 2752)))
          (f64x2.mul (v128.load offset=4096 (local.get $at)) (v128.load (i32.const 2768)))))
        (local.set $white (f64x2.mul (local.get $white) (f64x2.sqrt (local.get $power))))))
      (local.set $in (f64x2.add (call $low_pass (i32.const 2336) (local.get $white))
        (f64x2.mul (v128.load (i32.const 2576)) (local.get $white))))
      (if (local.get $pink)
        (then (local.set $in (f64x2.add (local.get $in) (f64x2.add
          (f64x2.add (call $low_pass (i32.const 2384) (local.get $white)) (call $low_pass (i32.const 2432) (local.get $white)))
          (f64x2.add (call $low_pass (i32.const 2480) (local.get $white)) (call $low_pass (i32.const 2528) (local.get $white))))))))
      (local.set $mid (call $two_pole (i32.const 2048)
        (local.get $in) (local.get $in1) (local.get $in2) (local.get $mid1) (local.get $mid2)))
      (local.set $out (call $two_pole (i32.const 2192)
        (local.get $mid) (local.get $mid1) (local.get $mid2) (local.get $out1) (local.get $out2)))
      (local.set $in2 (local.get $in1)) (local.set $in1 (local.get $in))
      (local.set $mid2 (local.get $mid1)) (local.set $mid1 (local.get $mid))
      (local.set $out2 (local.get $out1)) (local.set $out1 (local.get $out))
      (v128.store (local.get $at) (f64x2.add (v128.load (local.get $at)) (f64x2.mul (local.get $out)
        (local.tee $gains (f64x2.add (local.get $gains) (v128.load (i32.const 2608)))))))
      (br_if $frame (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 2048))))
    (v128.store (i32.const 2128) (local.get $in1)) (v128.store (i32.const 2144) (local.get $in2))
    (v128.store (i32.const 2160) (local.get $mid1)) (v128.store (i32.const 2176) (local.get $mid2))
    (v128.store (i32.const 2736) (local.get $power))
    (v128.store (i32.const 2304) (local.get $out1)) (v128.store (i32.const 2320) (local.get $out2)))

  ;; Adds two sines to the block. Their slot holds, for both at once, 2 cos(step) and their last and
  ;; next values; then for each, its gains and how much those change in a frame.
  (func (export "sines")
    (local $at i32) (local $pull v128) (local $last v128) (local $now v128) (local $next v128)
    (local $gains_a v128) (local $gains_b v128)
    (local.set $pull (v128.load (i32.const 2624)))
    (local.set $last (v128.load (i32.const 2640))) (local.set $now (v128.load (i32.const 2656)))
    (local.set $gains_a (v128.load (i32.const 2672))) (local.set $gains_b (v128.load (i32.const 2688)))
    (loop $frame
      (local.set $gains_a (f64x2.add (local.get $gains_a) (v128.load (i32.const 2704))))
      (local.set $gains_b (f64x2.add (local.get $gains_b) (v128.load (i32.const 2720))))
      (v128.store (local.get $at) (f64x2.add (v128.load (local.get $at)) (f64x2.add
        (f64x2.mul (local.get $gains_a) (f64x2.splat (f64x2.extract_lane 0 (local.get $now))))
        (f64x2.mul (local.get $gains_b) (f64x2.splat (f64x2.extract_lane 1 (local.get $now)))))))
      (local.set $next (f64x2.sub (f64x2.mul (local.get $pull) (local.get $now)) (local.get $last)))
      (local.set $last (local.get $now)) (local.set $now (local.get $next))
      (br_if $frame (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 2048)))))

  ;; Writes the block as floats, scaled by $gain. Gives 1 if any of them is above $knee.
  (func (export "finish") (param $gain f64) (param $knee f32) (result i32)
    (local $at i32) (local $floats v128) (local $loud v128)
    (loop $frame
      (v128.store64_lane offset=3072 0 (i32.shr_u (local.get $at) (i32.const 1)) (local.tee $floats
        (f32x4.demote_f64x2_zero (f64x2.mul (v128.load (local.get $at)) (f64x2.splat (local.get $gain))))))
      (local.set $loud
        (v128.or (local.get $loud) (f32x4.gt (f32x4.abs (local.get $floats)) (f32x4.splat (local.get $knee)))))
      (br_if $frame (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 2048))))
    (v128.any_true (local.get $loud))))
