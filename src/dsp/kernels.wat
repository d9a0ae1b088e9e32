;; The graph's inner loops, four floats at a time. `deno task wasm` builds kernels_wasm.ts from it.
;; Callers give offsets and lengths in floats. A loop that adds touches only its own frames. One that
;; writes may run three frames past its end.
(module
  (memory (export "memory") 4)

  (func $bytes (param $floats i32) (result i32) (i32.shl (local.get $floats) (i32.const 2)))

  (func $evens (param $a v128) (param $b v128) (result v128)
    (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $a) (local.get $b)))

  (func $odds (param $a v128) (param $b v128) (result v128)
    (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $a) (local.get $b)))

  (func $pair_sums (param $a v128) (param $b v128) (result v128)
    (f32x4.add (call $evens (local.get $a) (local.get $b)) (call $odds (local.get $a) (local.get $b))))

  ;; The sum of each of four vectors, in one.
  (func $sums (param $a v128) (param $b v128) (param $c v128) (param $d v128) (result v128)
    (call $pair_sums
      (call $pair_sums (local.get $a) (local.get $b)) (call $pair_sums (local.get $c) (local.get $d))))

  (func $add_four (param $to i32) (param $samples v128) (param $gains v128)
    (v128.store (local.get $to)
      (f32x4.relaxed_madd (local.get $samples) (local.get $gains) (v128.load (local.get $to)))))

  ;; The gains at $frames along a line.
  (func $line (param $gain v128) (param $slope v128) (param $frames v128) (result v128)
    (f32x4.relaxed_madd (local.get $slope) (local.get $frames) (local.get $gain)))

  ;; Adds two channels, which may be one and the same, into two others. Each has a gain that changes
  ;; by its slope every frame.
  (func (export "mix")
    (param $from_a i32) (param $from_b i32) (param $to_a i32) (param $to_b i32) (param $frames i32)
    (param $gain_a f32) (param $slope_a f32) (param $gain_b f32) (param $slope_b f32)
    (local $at i32) (local $whole i32) (local $index v128) (local $mask v128)
    (local $a v128) (local $b v128) (local $da v128) (local $db v128)
    (local.set $from_a (call $bytes (local.get $from_a)))
    (local.set $from_b (call $bytes (local.get $from_b)))
    (local.set $to_a (call $bytes (local.get $to_a)))
    (local.set $to_b (call $bytes (local.get $to_b)))
    (local.set $whole (call $bytes (i32.and (local.get $frames) (i32.const -4))))
    (local.set $a (f32x4.splat (local.get $gain_a)))
    (local.set $b (f32x4.splat (local.get $gain_b)))
    (local.set $da (f32x4.splat (local.get $slope_a)))
    (local.set $db (f32x4.splat (local.get $slope_b)))
    (local.set $index (v128.const f32x4 0 1 2 3))
    (if (local.get $whole) (then
      (if (i32.or (f32.ne (local.get $slope_a) (f32.const 0)) (f32.ne (local.get $slope_b) (f32.const 0)))
        (then (loop $sloping
          (call $add_four (i32.add (local.get $to_a) (local.get $at))
            (v128.load (i32.add (local.get $from_a) (local.get $at)))
            (call $line (local.get $a) (local.get $da) (local.get $index)))
          (call $add_four (i32.add (local.get $to_b) (local.get $at))
            (v128.load (i32.add (local.get $from_b) (local.get $at)))
            (call $line (local.get $b) (local.get $db) (local.get $index)))
          (local.set $index (f32x4.add (local.get $index) (v128.const f32x4 4 4 4 4)))
          (br_if $sloping
            (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $whole)))))
        (else (loop $level
          (call $add_four (i32.add (local.get $to_a) (local.get $at))
            (v128.load (i32.add (local.get $from_a) (local.get $at))) (local.get $a))
          (call $add_four (i32.add (local.get $to_b) (local.get $at))
            (v128.load (i32.add (local.get $from_b) (local.get $at))) (local.get $b))
          (br_if $level
            (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $whole))))))))
    (if (i32.and (local.get $frames) (i32.const 3)) (then
      (local.set $mask
        (i32x4.lt_s (v128.const i32x4 0 1 2 3) (i32x4.splat (i32.and (local.get $frames) (i32.const 3)))))
      (call $add_four (i32.add (local.get $to_a) (local.get $at))
        (v128.and (local.get $mask) (v128.load (i32.add (local.get $from_a) (local.get $at))))
        (call $line (local.get $a) (local.get $da) (local.get $index)))
      (call $add_four (i32.add (local.get $to_b) (local.get $at))
        (v128.and (local.get $mask) (v128.load (i32.add (local.get $from_b) (local.get $at))))
        (call $line (local.get $b) (local.get $db) (local.get $index))))))

  ;; Adds four channels into two. $gains is the offset of each one's two gains. It stores a quarter as
  ;; often as four mixes would.
  (func (export "mix_four")
    (param $from_0 i32) (param $from_1 i32) (param $from_2 i32) (param $from_3 i32)
    (param $gains i32) (param $to_a i32) (param $to_b i32) (param $frames i32)
    (local $at i32) (local $mask v128) (local $s0 v128) (local $s1 v128) (local $s2 v128) (local $s3 v128)
    (local $a0 v128) (local $a1 v128) (local $a2 v128) (local $a3 v128)
    (local $b0 v128) (local $b1 v128) (local $b2 v128) (local $b3 v128)
    (local.set $from_0 (call $bytes (local.get $from_0)))
    (local.set $from_1 (call $bytes (local.get $from_1)))
    (local.set $from_2 (call $bytes (local.get $from_2)))
    (local.set $from_3 (call $bytes (local.get $from_3)))
    (local.set $gains (call $bytes (local.get $gains)))
    (local.set $to_a (call $bytes (local.get $to_a)))
    (local.set $to_b (call $bytes (local.get $to_b)))
    (local.set $a0 (v128.load32_splat offset=0 (local.get $gains)))
    (local.set $b0 (v128.load32_splat offset=4 (local.get $gains)))
    (local.set $a1 (v128.load32_splat offset=8 (local.get $gains)))
    (local.set $b1 (v128.load32_splat offset=12 (local.get $gains)))
    (local.set $a2 (v128.load32_splat offset=16 (local.get $gains)))
    (local.set $b2 (v128.load32_splat offset=20 (local.get $gains)))
    (local.set $a3 (v128.load32_splat offset=24 (local.get $gains)))
    (local.set $b3 (v128.load32_splat offset=28 (local.get $gains)))
    (loop $four_frames
      (local.set $s0 (v128.load (i32.add (local.get $from_0) (local.get $at))))
      (local.set $s1 (v128.load (i32.add (local.get $from_1) (local.get $at))))
      (local.set $s2 (v128.load (i32.add (local.get $from_2) (local.get $at))))
      (local.set $s3 (v128.load (i32.add (local.get $from_3) (local.get $at))))
      (if (i32.lt_s (local.get $frames) (i32.const 4)) (then
        (local.set $mask (i32x4.lt_s (v128.const i32x4 0 1 2 3) (i32x4.splat (local.get $frames))))
        (local.set $s0 (v128.and (local.get $s0) (local.get $mask)))
        (local.set $s1 (v128.and (local.get $s1) (local.get $mask)))
        (local.set $s2 (v128.and (local.get $s2) (local.get $mask)))
        (local.set $s3 (v128.and (local.get $s3) (local.get $mask)))))
      (v128.store (local.get $to_a)
        (f32x4.relaxed_madd (local.get $s3) (local.get $a3)
          (f32x4.relaxed_madd (local.get $s2) (local.get $a2)
          (f32x4.relaxed_madd (local.get $s1) (local.get $a1)
          (f32x4.relaxed_madd (local.get $s0) (local.get $a0)
          (v128.load (local.get $to_a)))))))
      (v128.store (local.get $to_b)
        (f32x4.relaxed_madd (local.get $s3) (local.get $b3)
          (f32x4.relaxed_madd (local.get $s2) (local.get $b2)
          (f32x4.relaxed_madd (local.get $s1) (local.get $b1)
          (f32x4.relaxed_madd (local.get $s0) (local.get $b0)
          (v128.load (local.get $to_b)))))))
      (local.set $to_a (i32.add (local.get $to_a) (i32.const 16)))
      (local.set $to_b (i32.add (local.get $to_b) (i32.const 16)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $four_frames
        (i32.gt_s (local.tee $frames (i32.sub (local.get $frames) (i32.const 4))) (i32.const 0)))))

  (func (export "deinterleave") (param $from i32) (param $left i32) (param $right i32) (param $frames i32)
    (local $a v128) (local $b v128)
    (loop $four_frames
      (local.set $a (v128.load (call $bytes (local.get $from))))
      (local.set $b (v128.load offset=16 (call $bytes (local.get $from))))
      (v128.store (call $bytes (local.get $left)) (call $evens (local.get $a) (local.get $b)))
      (v128.store (call $bytes (local.get $right)) (call $odds (local.get $a) (local.get $b)))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (local.set $left (i32.add (local.get $left) (i32.const 4)))
      (local.set $right (i32.add (local.get $right) (i32.const 4)))
      (br_if $four_frames
        (i32.gt_s (local.tee $frames (i32.sub (local.get $frames) (i32.const 4))) (i32.const 0)))))

  (func (export "interleave") (param $left i32) (param $right i32) (param $to i32) (param $frames i32)
    (local $a v128) (local $b v128)
    (loop $four_frames
      (local.set $a (v128.load (call $bytes (local.get $left))))
      (local.set $b (v128.load (call $bytes (local.get $right))))
      (v128.store (call $bytes (local.get $to))
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b)))
      (v128.store offset=16 (call $bytes (local.get $to))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b)))
      (local.set $to (i32.add (local.get $to) (i32.const 8)))
      (local.set $left (i32.add (local.get $left) (i32.const 4)))
      (local.set $right (i32.add (local.get $right) (i32.const 4)))
      (br_if $four_frames
        (i32.gt_s (local.tee $frames (i32.sub (local.get $frames) (i32.const 4))) (i32.const 0)))))

  ;; Writes the mean of each frame of interleaved stereo.
  (func (export "downmix") (param $from i32) (param $to i32) (param $frames i32)
    (loop $four_frames
      (v128.store (call $bytes (local.get $to))
        (f32x4.mul (v128.const f32x4 0.5 0.5 0.5 0.5)
          (call $pair_sums
            (v128.load (call $bytes (local.get $from)))
            (v128.load offset=16 (call $bytes (local.get $from))))))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (local.set $to (i32.add (local.get $to) (i32.const 4)))
      (br_if $four_frames
        (i32.gt_s (local.tee $frames (i32.sub (local.get $frames) (i32.const 4))) (i32.const 0)))))

  ;; Leaves at $from the largest magnitudes of its even and its odd samples. They are compared as
  ;; integers, by which a NaN is the largest of all. Zeros must follow the data.
  (func (export "peaks") (param $from i32) (param $samples i32)
    (local $at i32) (local $end i32) (local $max v128)
    (local.set $at (call $bytes (local.get $from)))
    (local.set $end (call $bytes (i32.add (local.get $from) (local.get $samples))))
    (loop $four_samples
      (local.set $max (i32x4.max_s (local.get $max) (f32x4.abs (v128.load (local.get $at)))))
      (br_if $four_samples
        (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (v128.store (call $bytes (local.get $from))
      (i32x4.max_s (local.get $max)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $max) (local.get $max)))))

  ;; Four partial sums of the samples at $at, weighted by a row of a multiple of 8 taps.
  (func $taps (param $at i32) (param $row i32) (param $row_bytes i32) (result v128)
    (local $end i32) (local $a v128) (local $b v128)
    (local.set $end (i32.add (local.get $row) (local.get $row_bytes)))
    (local.set $a (local.tee $b (v128.const i64x2 0 0)))
    (loop $eight_taps
      (local.set $a
        (f32x4.relaxed_madd (v128.load (local.get $at)) (v128.load (local.get $row)) (local.get $a)))
      (local.set $b
        (f32x4.relaxed_madd
          (v128.load offset=16 (local.get $at)) (v128.load offset=16 (local.get $row)) (local.get $b)))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $eight_taps
        (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 32))) (local.get $end))))
    (f32x4.add (local.get $a) (local.get $b)))

  ;; A position is a number of frames with 32 bits after the point.
  (func $fixed (param $frames f64) (result i64)
    (i64.trunc_sat_f64_s (f64.mul (local.get $frames) (f64.const 4294967296))))

  (func $frame_bytes (param $position i64) (result i32)
    (call $bytes (i32.wrap_i64 (i64.shr_u (local.get $position) (i64.const 32)))))

  ;; The same for 16 taps in 2,048 phases, which is what nearly every pitched voice uses.
  (func $sixteen_taps (param $from i32) (param $rows i32) (param $position i64) (result v128)
    (local $at i32) (local $row i32)
    (local.set $at (i32.add (local.get $from) (call $frame_bytes (local.get $position))))
    (local.set $row (i32.add (local.get $rows)
      (i32.shl (i32.shr_u (i32.wrap_i64 (local.get $position)) (i32.const 21)) (i32.const 6))))
    (f32x4.relaxed_madd (v128.load offset=48 (local.get $at)) (v128.load offset=48 (local.get $row))
      (f32x4.relaxed_madd (v128.load offset=32 (local.get $at)) (v128.load offset=32 (local.get $row))
        (f32x4.relaxed_madd (v128.load offset=16 (local.get $at)) (v128.load offset=16 (local.get $row))
          (f32x4.mul (v128.load (local.get $at)) (v128.load (local.get $row)))))))

  (func $row (param $rows i32) (param $row_bytes i32) (param $position i64) (param $phase_shift i32) (result i32)
    (i32.add (local.get $rows)
      (i32.mul (local.get $row_bytes) (i32.shr_u (i32.wrap_i64 (local.get $position)) (local.get $phase_shift)))))

  (func $eight_taps (param $at i32) (param $row i32) (param $tap i32) (param $sums v128) (result v128)
    (local.set $at (i32.add (local.get $at) (local.get $tap)))
    (local.set $row (i32.add (local.get $row) (local.get $tap)))
    (f32x4.add (local.get $sums)
      (f32x4.relaxed_madd (v128.load offset=16 (local.get $at)) (v128.load offset=16 (local.get $row))
        (f32x4.mul (v128.load (local.get $at)) (v128.load (local.get $row))))))

  ;; Writes one channel, read $frames_apart and starting $fraction of a frame in, through the nearest
  ;; of a filter's $phases rows. $phases is a power of two.
  (func (export "interpolate")
    (param $from i32) (param $to i32) (param $frames i32) (param $fraction f64) (param $frames_apart f64)
    (param $rows i32) (param $taps i32) (param $phases i32)
    (local $position i64) (local $step i64) (local $end i32) (local $row_bytes i32) (local $phase_shift i32)
    (local $at_a i32) (local $at_b i32) (local $at_c i32) (local $at_d i32) (local $tap i32)
    (local $row_a i32) (local $row_b i32) (local $row_c i32) (local $row_d i32)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $from (call $bytes (local.get $from)))
    (local.set $end (call $bytes (i32.add (local.get $to) (local.get $frames))))
    (local.set $to (call $bytes (local.get $to)))
    (local.set $rows (call $bytes (local.get $rows)))
    (local.set $row_bytes (call $bytes (local.get $taps)))
    (local.set $phase_shift (i32.sub (i32.const 32) (i32.ctz (local.get $phases))))
    (local.set $step (call $fixed (local.get $frames_apart)))
    ;; Half a phase ahead, so that rounding down finds the nearest.
    (local.set $position (call $fixed
      (f64.add (local.get $fraction) (f64.div (f64.const 0.5) (f64.convert_i32_s (local.get $phases))))))
    (if (i32.and (i32.eq (local.get $taps) (i32.const 16)) (i32.eq (local.get $phases) (i32.const 2048)))
     (then (loop $four_frames
      (local.set $a (call $sixteen_taps (local.get $from) (local.get $rows) (local.get $position)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $b (call $sixteen_taps (local.get $from) (local.get $rows) (local.get $position)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $c (call $sixteen_taps (local.get $from) (local.get $rows) (local.get $position)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $d (call $sixteen_taps (local.get $from) (local.get $rows) (local.get $position)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (v128.store (local.get $to) (call $sums (local.get $a) (local.get $b) (local.get $c) (local.get $d)))
      (br_if $four_frames
        (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))
     (else (loop $four_frames
      (local.set $at_a (i32.add (local.get $from) (call $frame_bytes (local.get $position))))
      (local.set $row_a (call $row (local.get $rows) (local.get $row_bytes) (local.get $position) (local.get $phase_shift)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $at_b (i32.add (local.get $from) (call $frame_bytes (local.get $position))))
      (local.set $row_b (call $row (local.get $rows) (local.get $row_bytes) (local.get $position) (local.get $phase_shift)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $at_c (i32.add (local.get $from) (call $frame_bytes (local.get $position))))
      (local.set $row_c (call $row (local.get $rows) (local.get $row_bytes) (local.get $position) (local.get $phase_shift)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $at_d (i32.add (local.get $from) (call $frame_bytes (local.get $position))))
      (local.set $row_d (call $row (local.get $rows) (local.get $row_bytes) (local.get $position) (local.get $phase_shift)))
      (local.set $position (i64.add (local.get $position) (local.get $step)))
      (local.set $a (local.tee $b (local.tee $c (local.tee $d (v128.const i64x2 0 0)))))
      (local.set $tap (i32.const 0))
      (loop $eight_taps
        (local.set $a (call $eight_taps (local.get $at_a) (local.get $row_a) (local.get $tap) (local.get $a)))
        (local.set $b (call $eight_taps (local.get $at_b) (local.get $row_b) (local.get $tap) (local.get $b)))
        (local.set $c (call $eight_taps (local.get $at_c) (local.get $row_c) (local.get $tap) (local.get $c)))
        (local.set $d (call $eight_taps (local.get $at_d) (local.get $row_d) (local.get $tap) (local.get $d)))
        (br_if $eight_taps
          (i32.lt_u (local.tee $tap (i32.add (local.get $tap) (i32.const 32))) (local.get $row_bytes))))
      (v128.store (local.get $to) (call $sums (local.get $a) (local.get $b) (local.get $c) (local.get $d)))
      (br_if $four_frames
        (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))))

  ;; Writes to $to the row that lies $weight of the way from the one at $row to the next.
  (func $blend (param $row i32) (param $row_bytes i32) (param $weight f32) (param $to i32)
    (local $end i32) (local $below v128)
    (local.set $end (i32.add (local.get $row) (local.get $row_bytes)))
    (loop $four_taps
      (local.set $below (v128.load (local.get $row)))
      (v128.store (local.get $to)
        (f32x4.add (local.get $below)
          (f32x4.mul (f32x4.splat (local.get $weight))
            (f32x4.sub (v128.load (i32.add (local.get $row) (local.get $row_bytes))) (local.get $below)))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $four_taps
        (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 16))) (local.get $end)))))

  ;; Two partial sums for each of two channels, weighted by a row of a multiple of 16 taps.
  (func $taps_of_two (param $left i32) (param $right i32) (param $row i32) (param $row_bytes i32) (result v128)
    (local $end i32) (local $weights v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $end (i32.add (local.get $row) (local.get $row_bytes)))
    (local.set $a (local.tee $b (local.tee $c (local.tee $d (v128.const i64x2 0 0)))))
    (loop $sixteen_taps
      (local.set $a (f32x4.relaxed_madd
        (v128.load offset=0 (local.get $left)) (local.tee $weights (v128.load offset=0 (local.get $row))) (local.get $a)))
      (local.set $b (f32x4.relaxed_madd (v128.load offset=0 (local.get $right)) (local.get $weights) (local.get $b)))
      (local.set $c (f32x4.relaxed_madd
        (v128.load offset=16 (local.get $left)) (local.tee $weights (v128.load offset=16 (local.get $row))) (local.get $c)))
      (local.set $d (f32x4.relaxed_madd (v128.load offset=16 (local.get $right)) (local.get $weights) (local.get $d)))
      (local.set $a (f32x4.relaxed_madd
        (v128.load offset=32 (local.get $left)) (local.tee $weights (v128.load offset=32 (local.get $row))) (local.get $a)))
      (local.set $b (f32x4.relaxed_madd (v128.load offset=32 (local.get $right)) (local.get $weights) (local.get $b)))
      (local.set $c (f32x4.relaxed_madd
        (v128.load offset=48 (local.get $left)) (local.tee $weights (v128.load offset=48 (local.get $row))) (local.get $c)))
      (local.set $d (f32x4.relaxed_madd (v128.load offset=48 (local.get $right)) (local.get $weights) (local.get $d)))
      (local.set $left (i32.add (local.get $left) (i32.const 64)))
      (local.set $right (i32.add (local.get $right) (i32.const 64)))
      (br_if $sixteen_taps
        (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 64))) (local.get $end))))
    (call $pair_sums (f32x4.add (local.get $a) (local.get $c)) (f32x4.add (local.get $b) (local.get $d))))

  ;; Adds two channels into two others, read $inputs / $outputs frames apart and starting
  ;; $fraction / $outputs of a frame in. The filter has $phases + 1 rows, and then a spare one.
  (func (export "resample")
    (param $from_a i32) (param $from_b i32) (param $to_a i32) (param $to_b i32) (param $frames i32)
    (param $inputs i32) (param $outputs i32) (param $fraction i32)
    (param $rows i32) (param $taps i32) (param $phases i32)
    (local $row_bytes i32) (local $whole_step i32) (local $fraction_step i32) (local $phase f64)
    (local $row i32) (local $at i32) (local $carry i32) (local $both v128)
    (local.set $rows (call $bytes (local.get $rows)))
    (local.set $row_bytes (call $bytes (local.get $taps)))
    (local.set $whole_step (i32.div_u (local.get $inputs) (local.get $outputs)))
    (local.set $fraction_step (i32.rem_u (local.get $inputs) (local.get $outputs)))
    (local.set $to_a (call $bytes (local.get $to_a)))
    (local.set $to_b (call $bytes (local.get $to_b)))
    (loop $frame
      (if (i32.eq (local.get $phases) (local.get $outputs))
        (then (local.set $row
          (i32.add (local.get $rows) (i32.mul (local.get $fraction) (local.get $row_bytes)))))
        (else
          (local.set $phase
            (f64.div
              (f64.mul (f64.convert_i32_s (local.get $fraction)) (f64.convert_i32_s (local.get $phases)))
              (f64.convert_i32_s (local.get $outputs))))
          (call $blend
            (i32.add (local.get $rows) (i32.mul (i32.trunc_f64_s (local.get $phase)) (local.get $row_bytes)))
            (local.get $row_bytes)
            (f32.demote_f64 (f64.sub (local.get $phase) (f64.floor (local.get $phase))))
            (local.tee $row (i32.add (local.get $rows)
              (i32.mul (i32.add (local.get $phases) (i32.const 1)) (local.get $row_bytes)))))))
      (local.set $both (call $taps_of_two
        (call $bytes (i32.add (local.get $from_a) (local.get $at)))
        (call $bytes (i32.add (local.get $from_b) (local.get $at)))
        (local.get $row) (local.get $row_bytes)))
      (local.set $both (call $pair_sums (local.get $both) (local.get $both)))
      (f32.store (local.get $to_a)
        (f32.add (f32.load (local.get $to_a)) (f32x4.extract_lane 0 (local.get $both))))
      (f32.store (local.get $to_b)
        (f32.add (f32.load (local.get $to_b)) (f32x4.extract_lane 1 (local.get $both))))
      (local.set $to_a (i32.add (local.get $to_a) (i32.const 4)))
      (local.set $to_b (i32.add (local.get $to_b) (i32.const 4)))
      (local.set $fraction (i32.add (local.get $fraction) (local.get $fraction_step)))
      (local.set $carry (i32.ge_u (local.get $fraction) (local.get $outputs)))
      (local.set $fraction (i32.sub (local.get $fraction) (i32.mul (local.get $carry) (local.get $outputs))))
      (local.set $at (i32.add (local.get $at) (i32.add (local.get $whole_step) (local.get $carry))))
      (br_if $frame (local.tee $frames (i32.sub (local.get $frames) (i32.const 1))))))

  ;; Filters two channels in place, in doubles. At $setup lie each one's band state, each one's low
  ;; state, the seven coefficients, and what is added to those after every frame if it $moves.
  (func (export "filter")
    (param $left i32) (param $right i32) (param $frames i32) (param $setup i32) (param $moves i32)
    (local $input v128) (local $output v128) (local $band v128) (local $low v128) (local $next v128)
    (local $keep_band v128) (local $cross v128) (local $feed_low v128) (local $keep_low v128)
    (local $from_input v128) (local $from_band v128) (local $from_low v128)
    (local.set $left (call $bytes (local.get $left)))
    (local.set $right (call $bytes (local.get $right)))
    (local.set $setup (call $bytes (local.get $setup)))
    (local.set $band (v128.load (local.get $setup)))
    (local.set $low (v128.load offset=16 (local.get $setup)))
    (local.set $keep_band (v128.load64_splat offset=32 (local.get $setup)))
    (local.set $cross (v128.load64_splat offset=40 (local.get $setup)))
    (local.set $feed_low (v128.load64_splat offset=48 (local.get $setup)))
    (local.set $keep_low (v128.load64_splat offset=56 (local.get $setup)))
    (local.set $from_input (v128.load64_splat offset=64 (local.get $setup)))
    (local.set $from_band (v128.load64_splat offset=72 (local.get $setup)))
    (local.set $from_low (v128.load64_splat offset=80 (local.get $setup)))
    (loop $frame
      (local.set $input (f64x2.promote_low_f32x4
        (v128.load32_lane 1 (local.get $right) (v128.load32_zero (local.get $left)))))
      (local.set $output (f32x4.demote_f64x2_zero
        (f64x2.relaxed_madd (local.get $from_low) (local.get $low)
          (f64x2.relaxed_madd (local.get $from_band) (local.get $band)
            (f64x2.mul (local.get $from_input) (local.get $input))))))
      (local.set $next
        (f64x2.relaxed_madd (local.get $keep_band) (local.get $band)
          (f64x2.relaxed_nmadd (local.get $cross) (local.get $low)
            (f64x2.mul (local.get $cross) (local.get $input)))))
      (local.set $low
        (f64x2.relaxed_madd (local.get $cross) (local.get $band)
          (f64x2.relaxed_madd (local.get $keep_low) (local.get $low)
            (f64x2.mul (local.get $feed_low) (local.get $input)))))
      (local.set $band (local.get $next))
      (v128.store32_lane 0 (local.get $left) (local.get $output))
      (v128.store32_lane 1 (local.get $right) (local.get $output))
      (if (local.get $moves) (then
        (local.set $keep_band (f64x2.add (local.get $keep_band) (v128.load64_splat offset=88 (local.get $setup))))
        (local.set $cross (f64x2.add (local.get $cross) (v128.load64_splat offset=96 (local.get $setup))))
        (local.set $feed_low (f64x2.add (local.get $feed_low) (v128.load64_splat offset=104 (local.get $setup))))
        (local.set $keep_low (f64x2.add (local.get $keep_low) (v128.load64_splat offset=112 (local.get $setup))))
        (local.set $from_input (f64x2.add (local.get $from_input) (v128.load64_splat offset=120 (local.get $setup))))
        (local.set $from_band (f64x2.add (local.get $from_band) (v128.load64_splat offset=128 (local.get $setup))))
        (local.set $from_low (f64x2.add (local.get $from_low) (v128.load64_splat offset=136 (local.get $setup))))))
      (local.set $left (i32.add (local.get $left) (i32.const 4)))
      (local.set $right (i32.add (local.get $right) (i32.const 4)))
      (br_if $frame (local.tee $frames (i32.sub (local.get $frames) (i32.const 1)))))
    (v128.store (local.get $setup) (local.get $band))
    (v128.store offset=16 (local.get $setup) (local.get $low))))
