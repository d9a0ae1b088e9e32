;; The mixer's inner loops, four floats at a time. `deno task wasm` builds kernels_wasm.ts from it.
;; Addresses are in bytes. Stereo is interleaved. A loop may run up to 32 bytes past its data.
(module
  (memory (export "memory") 1)

  ;; Adds mono or stereo at $from into the stereo at $to, with a gain for each side.
  (func (export "add")
    (param $from i32) (param $channels i32) (param $to i32) (param $frames i32)
    (param $left f32) (param $right f32)
    (local $gains v128) (local $end i32) (local $pair v128)
    (local.set $gains
      (i8x16.shuffle 0 1 2 3 16 17 18 19 0 1 2 3 16 17 18 19
        (f32x4.splat (local.get $left)) (f32x4.splat (local.get $right))))
    (local.set $end (i32.add (local.get $to) (i32.shl (local.get $frames) (i32.const 3))))
    (loop $two_frames
      (local.set $pair (v128.load (local.get $from)))
      (if (i32.eq (local.get $channels) (i32.const 1))
        (then (local.set $pair
          (i8x16.shuffle 0 1 2 3 0 1 2 3 4 5 6 7 4 5 6 7 (local.get $pair) (local.get $pair)))))
      (v128.store (local.get $to)
        (f32x4.add (v128.load (local.get $to)) (f32x4.mul (local.get $pair) (local.get $gains))))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $channels) (i32.const 3))))
      (br_if $two_frames
        (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; Leaves at $from the largest magnitudes of its even and its odd samples. They are compared as
  ;; integers, by which a NaN is the largest of all. Zeros must follow the data.
  (func (export "peaks") (param $from i32) (param $samples i32)
    (local $at i32) (local $end i32) (local $most v128)
    (local.set $at (local.get $from))
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $samples) (i32.const 2))))
    (loop $four_samples
      (local.set $most (i32x4.max_s (local.get $most) (f32x4.abs (v128.load (local.get $at)))))
      (br_if $four_samples
        (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (v128.store (local.get $from)
      (i32x4.max_s (local.get $most)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $most) (local.get $most)))))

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

  ;; Adds into $to the stereo at $from, read $inputs / $outputs frames apart and starting
  ;; $fraction / $outputs of a frame in. The filter's rows are at address 0, with a spare one at
  ;; $spare. $taps is a multiple of 8.
  (func (export "resample")
    (param $from i32) (param $to i32) (param $frames i32) (param $inputs i32) (param $outputs i32)
    (param $fraction i32) (param $taps i32) (param $phases i32) (param $spare i32)
    (local $row_bytes i32) (local $whole_step i32) (local $fraction_step i32) (local $phase f64)
    (local $tap i32) (local $last i32) (local $at i32) (local $carry i32)
    (local $weights v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $row_bytes (i32.shl (local.get $taps) (i32.const 2)))
    (local.set $whole_step (i32.div_u (local.get $inputs) (local.get $outputs)))
    (local.set $fraction_step (i32.rem_u (local.get $inputs) (local.get $outputs)))
    (loop $frame
      (if (i32.eq (local.get $phases) (local.get $outputs))
        (then (local.set $tap (i32.mul (local.get $fraction) (local.get $row_bytes))))
        (else
          (local.set $phase
            (f64.div
              (f64.mul (f64.convert_i32_s (local.get $fraction)) (f64.convert_i32_s (local.get $phases)))
              (f64.convert_i32_s (local.get $outputs))))
          (call $blend
            (i32.mul (i32.trunc_f64_s (local.get $phase)) (local.get $row_bytes))
            (local.get $row_bytes)
            (f32.demote_f64 (f64.sub (local.get $phase) (f64.floor (local.get $phase))))
            (local.tee $tap (local.get $spare)))))
      (local.set $last (i32.add (local.get $tap) (local.get $row_bytes)))
      (local.set $at (local.get $from))
      ;; Four sums let the processor overlap the additions.
      (local.set $a (local.tee $b (local.tee $c (local.tee $d (v128.const i64x2 0 0)))))
      (loop $eight_taps
        (local.set $weights (v128.load (local.get $tap)))
        (local.set $a (f32x4.add (local.get $a) (f32x4.mul (v128.load (local.get $at))
          (i8x16.shuffle 0 1 2 3 0 1 2 3 4 5 6 7 4 5 6 7 (local.get $weights) (local.get $weights)))))
        (local.set $b (f32x4.add (local.get $b) (f32x4.mul (v128.load offset=16 (local.get $at))
          (i8x16.shuffle 8 9 10 11 8 9 10 11 12 13 14 15 12 13 14 15 (local.get $weights) (local.get $weights)))))
        (local.set $weights (v128.load offset=16 (local.get $tap)))
        (local.set $c (f32x4.add (local.get $c) (f32x4.mul (v128.load offset=32 (local.get $at))
          (i8x16.shuffle 0 1 2 3 0 1 2 3 4 5 6 7 4 5 6 7 (local.get $weights) (local.get $weights)))))
        (local.set $d (f32x4.add (local.get $d) (f32x4.mul (v128.load offset=48 (local.get $at))
          (i8x16.shuffle 8 9 10 11 8 9 10 11 12 13 14 15 12 13 14 15 (local.get $weights) (local.get $weights)))))
        (local.set $at (i32.add (local.get $at) (i32.const 64)))
        (br_if $eight_taps
          (i32.lt_u (local.tee $tap (i32.add (local.get $tap) (i32.const 32))) (local.get $last))))
      (local.set $a
        (f32x4.add (f32x4.add (local.get $a) (local.get $b)) (f32x4.add (local.get $c) (local.get $d))))
      (v128.store64_lane 0 (local.get $to)
        (f32x4.add (v128.load64_zero (local.get $to))
          (f32x4.add (local.get $a)
            (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $a) (local.get $a)))))
      (local.set $to (i32.add (local.get $to) (i32.const 8)))
      (local.set $fraction (i32.add (local.get $fraction) (local.get $fraction_step)))
      (local.set $carry (i32.ge_u (local.get $fraction) (local.get $outputs)))
      (local.set $fraction (i32.sub (local.get $fraction) (i32.mul (local.get $carry) (local.get $outputs))))
      (local.set $from (i32.add (local.get $from)
        (i32.shl (i32.add (local.get $whole_step) (local.get $carry)) (i32.const 3))))
      (br_if $frame (local.tee $frames (i32.sub (local.get $frames) (i32.const 1)))))))
