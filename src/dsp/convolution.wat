;; The inner loops of convolution. `deno task wasm` builds convolution_wasm.ts from it.
;; Callers give offsets and lengths in floats. A spectrum of $size complex numbers is its real parts
;; followed by its imaginary parts. convolution_kernels.ts explains the transform.
(module
  (import "host" "memory" (memory 1))

  (func $bytes (param $floats i32) (result i32) (i32.shl (local.get $floats) (i32.const 2)))

  (func $get (param $base i32) (param $offset i32) (result v128)
    (v128.load (i32.add (local.get $base) (local.get $offset))))

  (func $put (param $base i32) (param $offset i32) (param $value v128)
    (v128.store (i32.add (local.get $base) (local.get $offset)) (local.get $value)))

  ;; These two give a b + c d and a b - c d, the halves of a complex product.
  (func $plus (param $a v128) (param $b v128) (param $c v128) (param $d v128) (result v128)
    (f32x4.relaxed_madd (local.get $c) (local.get $d) (f32x4.mul (local.get $a) (local.get $b))))

  (func $minus (param $a v128) (param $b v128) (param $c v128) (param $d v128) (result v128)
    (f32x4.sub (f32x4.mul (local.get $a) (local.get $b)) (f32x4.mul (local.get $c) (local.get $d))))

  (func $lows (param $a v128) (param $b v128) (result v128)
    (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b)))

  (func $highs (param $a v128) (param $b v128) (result v128)
    (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b)))

  ;; Transposes each run of 16 floats as a matrix of four by four.
  (func (export "transpose") (param $at i32) (param $floats i32)
    (local $end i32) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $end (call $bytes (i32.add (local.get $at) (local.get $floats))))
    (local.set $at (call $bytes (local.get $at)))
    (loop $matrices
      (local.set $a (call $lows (v128.load (local.get $at)) (v128.load offset=32 (local.get $at))))
      (local.set $b (call $highs (v128.load (local.get $at)) (v128.load offset=32 (local.get $at))))
      (local.set $c
        (call $lows (v128.load offset=16 (local.get $at)) (v128.load offset=48 (local.get $at))))
      (local.set $d
        (call $highs (v128.load offset=16 (local.get $at)) (v128.load offset=48 (local.get $at))))
      (v128.store (local.get $at) (call $lows (local.get $a) (local.get $c)))
      (v128.store offset=16 (local.get $at) (call $highs (local.get $a) (local.get $c)))
      (v128.store offset=32 (local.get $at) (call $lows (local.get $b) (local.get $d)))
      (v128.store offset=48 (local.get $at) (call $highs (local.get $b) (local.get $d)))
      (br_if $matrices
        (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end)))))

  ;; Four radix-4 butterflies. The inputs at the offsets $one, $two and $three are multiplied by the
  ;; twiddle factors $u, $v and $w before they are combined.
  (func $split (param $re i32) (param $im i32) (param $one i32) (param $two i32) (param $three i32)
    (param $ur v128) (param $ui v128) (param $vr v128) (param $vi v128) (param $wr v128) (param $wi v128)
    (local $r v128) (local $i v128) (local $ar v128) (local $ai v128) (local $br v128) (local $bi v128)
    (local $cr v128) (local $ci v128) (local $dr v128) (local $di v128)
    (local.set $r (call $get (local.get $re) (local.get $one)))
    (local.set $i (call $get (local.get $im) (local.get $one)))
    (local.set $ar (call $minus (local.get $r) (local.get $ur) (local.get $i) (local.get $ui)))
    (local.set $ai (call $plus (local.get $r) (local.get $ui) (local.get $i) (local.get $ur)))
    (local.set $r (call $get (local.get $re) (local.get $three)))
    (local.set $i (call $get (local.get $im) (local.get $three)))
    (local.set $br (call $minus (local.get $r) (local.get $wr) (local.get $i) (local.get $wi)))
    (local.set $bi (call $plus (local.get $r) (local.get $wi) (local.get $i) (local.get $wr)))
    (local.set $cr (f32x4.add (local.get $ar) (local.get $br)))
    (local.set $ci (f32x4.add (local.get $ai) (local.get $bi)))
    (local.set $dr (f32x4.sub (local.get $ar) (local.get $br)))
    (local.set $di (f32x4.sub (local.get $ai) (local.get $bi)))
    (local.set $r (call $get (local.get $re) (local.get $two)))
    (local.set $i (call $get (local.get $im) (local.get $two)))
    (local.set $br (call $minus (local.get $r) (local.get $vr) (local.get $i) (local.get $vi)))
    (local.set $bi (call $plus (local.get $r) (local.get $vi) (local.get $i) (local.get $vr)))
    (local.set $r (v128.load (local.get $re)))
    (local.set $i (v128.load (local.get $im)))
    (local.set $ar (f32x4.add (local.get $r) (local.get $br)))
    (local.set $ai (f32x4.add (local.get $i) (local.get $bi)))
    (local.set $br (f32x4.sub (local.get $r) (local.get $br)))
    (local.set $bi (f32x4.sub (local.get $i) (local.get $bi)))
    (v128.store (local.get $re) (f32x4.add (local.get $ar) (local.get $cr)))
    (v128.store (local.get $im) (f32x4.add (local.get $ai) (local.get $ci)))
    (call $put (local.get $re) (local.get $one) (f32x4.sub (local.get $br) (local.get $di)))
    (call $put (local.get $im) (local.get $one) (f32x4.add (local.get $bi) (local.get $dr)))
    (call $put (local.get $re) (local.get $two) (f32x4.sub (local.get $ar) (local.get $cr)))
    (call $put (local.get $im) (local.get $two) (f32x4.sub (local.get $ai) (local.get $ci)))
    (call $put (local.get $re) (local.get $three) (f32x4.add (local.get $br) (local.get $di)))
    (call $put (local.get $im) (local.get $three) (f32x4.sub (local.get $bi) (local.get $dr))))

  ;; Stores a complex number times the conjugate of a twiddle factor.
  (func $put_turned (param $re i32) (param $im i32) (param $offset i32)
    (param $r v128) (param $i v128) (param $wr v128) (param $wi v128)
    (call $put (local.get $re) (local.get $offset)
      (call $plus (local.get $r) (local.get $wr) (local.get $i) (local.get $wi)))
    (call $put (local.get $im) (local.get $offset)
      (call $minus (local.get $i) (local.get $wr) (local.get $r) (local.get $wi))))

  ;; Undoes $split, and leaves a gain of four.
  (func $join (param $re i32) (param $im i32) (param $one i32) (param $two i32) (param $three i32)
    (param $ur v128) (param $ui v128) (param $vr v128) (param $vi v128) (param $wr v128) (param $wi v128)
    (local $x v128) (local $y v128) (local $ar v128) (local $ai v128) (local $br v128) (local $bi v128)
    (local $cr v128) (local $ci v128) (local $dr v128) (local $di v128)
    (local.set $x (v128.load (local.get $re)))
    (local.set $y (call $get (local.get $re) (local.get $two)))
    (local.set $ar (f32x4.add (local.get $x) (local.get $y)))
    (local.set $br (f32x4.sub (local.get $x) (local.get $y)))
    (local.set $x (v128.load (local.get $im)))
    (local.set $y (call $get (local.get $im) (local.get $two)))
    (local.set $ai (f32x4.add (local.get $x) (local.get $y)))
    (local.set $bi (f32x4.sub (local.get $x) (local.get $y)))
    (local.set $x (call $get (local.get $re) (local.get $one)))
    (local.set $y (call $get (local.get $re) (local.get $three)))
    (local.set $cr (f32x4.add (local.get $x) (local.get $y)))
    (local.set $di (f32x4.sub (local.get $y) (local.get $x)))
    (local.set $x (call $get (local.get $im) (local.get $one)))
    (local.set $y (call $get (local.get $im) (local.get $three)))
    (local.set $ci (f32x4.add (local.get $x) (local.get $y)))
    (local.set $dr (f32x4.sub (local.get $x) (local.get $y)))
    (v128.store (local.get $re) (f32x4.add (local.get $ar) (local.get $cr)))
    (v128.store (local.get $im) (f32x4.add (local.get $ai) (local.get $ci)))
    (call $put_turned (local.get $re) (local.get $im) (local.get $two)
      (f32x4.sub (local.get $ar) (local.get $cr)) (f32x4.sub (local.get $ai) (local.get $ci))
      (local.get $vr) (local.get $vi))
    (call $put_turned (local.get $re) (local.get $im) (local.get $one)
      (f32x4.add (local.get $br) (local.get $dr)) (f32x4.add (local.get $bi) (local.get $di))
      (local.get $ur) (local.get $ui))
    (call $put_turned (local.get $re) (local.get $im) (local.get $three)
      (f32x4.sub (local.get $br) (local.get $dr)) (f32x4.sub (local.get $bi) (local.get $di))
      (local.get $wr) (local.get $wi)))

  ;; One pass of the transform, over groups of four times $quarter numbers. Each group takes the next
  ;; six vectors of $twiddles.
  (func (export "pass")
    (param $at i32) (param $size i32) (param $quarter i32) (param $twiddles i32) (param $inverse i32)
    (local $end i32) (local $stop i32) (local $two i32) (local $three i32)
    (local $ur v128) (local $ui v128) (local $vr v128) (local $vi v128) (local $wr v128) (local $wi v128)
    (local.set $at (call $bytes (local.get $at)))
    (local.set $size (call $bytes (local.get $size)))
    (local.set $quarter (call $bytes (local.get $quarter)))
    (local.set $twiddles (call $bytes (local.get $twiddles)))
    (local.set $end (i32.add (local.get $at) (local.get $size)))
    (local.set $two (i32.add (local.get $quarter) (local.get $quarter)))
    (local.set $three (i32.add (local.get $two) (local.get $quarter)))
    (loop $groups
      (local.set $ur (v128.load (local.get $twiddles)))
      (local.set $ui (v128.load offset=16 (local.get $twiddles)))
      (local.set $vr (v128.load offset=32 (local.get $twiddles)))
      (local.set $vi (v128.load offset=48 (local.get $twiddles)))
      (local.set $wr (v128.load offset=64 (local.get $twiddles)))
      (local.set $wi (v128.load offset=80 (local.get $twiddles)))
      (local.set $twiddles (i32.add (local.get $twiddles) (i32.const 96)))
      (local.set $stop (i32.add (local.get $at) (local.get $quarter)))
      (loop $butterflies
        (if (local.get $inverse)
          (then (call $join (local.get $at) (i32.add (local.get $at) (local.get $size))
            (local.get $quarter) (local.get $two) (local.get $three)
            (local.get $ur) (local.get $ui) (local.get $vr) (local.get $vi) (local.get $wr) (local.get $wi)))
          (else (call $split (local.get $at) (i32.add (local.get $at) (local.get $size))
            (local.get $quarter) (local.get $two) (local.get $three)
            (local.get $ur) (local.get $ui) (local.get $vr) (local.get $vi) (local.get $wr) (local.get $wi))))
        (br_if $butterflies
          (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $stop))))
      (br_if $groups
        (i32.lt_u (local.tee $at (i32.add (local.get $at) (local.get $three))) (local.get $end)))))

  ;; Adds the product of the spectra $a and $b to $sum.
  (func (export "multiply") (param $sum i32) (param $a i32) (param $b i32) (param $size i32)
    (local $end i32) (local $ar v128) (local $ai v128) (local $br v128) (local $bi v128)
    (local.set $sum (call $bytes (local.get $sum)))
    (local.set $a (call $bytes (local.get $a)))
    (local.set $b (call $bytes (local.get $b)))
    (local.set $size (call $bytes (local.get $size)))
    (local.set $end (i32.add (local.get $sum) (local.get $size)))
    (loop $bins
      (local.set $ar (v128.load (local.get $a)))
      (local.set $ai (call $get (local.get $a) (local.get $size)))
      (local.set $br (v128.load (local.get $b)))
      (local.set $bi (call $get (local.get $b) (local.get $size)))
      (v128.store (local.get $sum)
        (f32x4.sub (f32x4.relaxed_madd (local.get $ar) (local.get $br) (v128.load (local.get $sum)))
          (f32x4.mul (local.get $ai) (local.get $bi))))
      (call $put (local.get $sum) (local.get $size)
        (f32x4.relaxed_madd (local.get $ar) (local.get $bi)
          (f32x4.relaxed_madd (local.get $ai) (local.get $br)
            (call $get (local.get $sum) (local.get $size)))))
      (local.set $a (i32.add (local.get $a) (i32.const 16)))
      (local.set $b (i32.add (local.get $b) (i32.const 16)))
      (br_if $bins
        (i32.lt_u (local.tee $sum (i32.add (local.get $sum) (i32.const 16))) (local.get $end)))))

  (func $sum_of (param $a i32) (param $b i32) (param $c i32) (param $offset i32) (result v128)
    (f32x4.add (call $get (local.get $a) (local.get $offset))
      (f32x4.add
        (call $get (local.get $b) (local.get $offset)) (call $get (local.get $c) (local.get $offset)))))

  ;; Writes to $to the direct convolution of $from with $count $taps, plus the sounds $a, $b and $c.
  ;; The earlier input must lie just before $from. It may run 15 frames past its end.
  (func (export "convolve")
    (param $to i32) (param $from i32) (param $frames i32) (param $taps i32) (param $count i32)
    (param $a i32) (param $b i32) (param $c i32)
    (local $done i32) (local $at i32) (local $tap i32) (local $end i32) (local $gain v128)
    (local $p v128) (local $q v128) (local $r v128) (local $s v128)
    (local.set $end (call $bytes (i32.add (local.get $taps) (local.get $count))))
    (local.set $to (call $bytes (local.get $to)))
    (local.set $a (call $bytes (local.get $a)))
    (local.set $b (call $bytes (local.get $b)))
    (local.set $c (call $bytes (local.get $c)))
    (loop $sixteens
      (local.set $p (call $sum_of (local.get $a) (local.get $b) (local.get $c) (local.get $done)))
      (local.set $q (call $sum_of (local.get $a) (local.get $b) (local.get $c)
        (i32.add (local.get $done) (i32.const 16))))
      (local.set $r (call $sum_of (local.get $a) (local.get $b) (local.get $c)
        (i32.add (local.get $done) (i32.const 32))))
      (local.set $s (call $sum_of (local.get $a) (local.get $b) (local.get $c)
        (i32.add (local.get $done) (i32.const 48))))
      (local.set $at (i32.add (call $bytes (local.get $from)) (local.get $done)))
      (local.set $tap (call $bytes (local.get $taps)))
      (loop $each_tap
        (local.set $gain (v128.load32_splat (local.get $tap)))
        (local.set $p (f32x4.relaxed_madd (local.get $gain) (v128.load (local.get $at)) (local.get $p)))
        (local.set $q
          (f32x4.relaxed_madd (local.get $gain) (v128.load offset=16 (local.get $at)) (local.get $q)))
        (local.set $r
          (f32x4.relaxed_madd (local.get $gain) (v128.load offset=32 (local.get $at)) (local.get $r)))
        (local.set $s
          (f32x4.relaxed_madd (local.get $gain) (v128.load offset=48 (local.get $at)) (local.get $s)))
        (local.set $at (i32.sub (local.get $at) (i32.const 4)))
        (br_if $each_tap
          (i32.lt_u (local.tee $tap (i32.add (local.get $tap) (i32.const 4))) (local.get $end))))
      (local.set $at (i32.add (local.get $to) (local.get $done)))
      (v128.store (local.get $at) (local.get $p))
      (v128.store offset=16 (local.get $at) (local.get $q))
      (v128.store offset=32 (local.get $at) (local.get $r))
      (v128.store offset=48 (local.get $at) (local.get $s))
      (br_if $sixteens
        (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 64)))
          (call $bytes (local.get $frames)))))))
