//go:build !purego

#include "textflag.h"

#define ZERO(p, q, r, s) \
	VEOR p.B16, p.B16, p.B16; \
	VEOR q.B16, q.B16, q.B16; \
	VEOR r.B16, r.B16, r.B16; \
	VEOR s.B16, s.B16, s.B16

// COLUMN adds the column of A in V0 to V3, times factor, to four accumulators.
#define COLUMN(factor, p, q, r, s) \
	VFMLA factor.D2, V0.D2, p.D2; \
	VFMLA factor.D2, V1.D2, q.D2; \
	VFMLA factor.D2, V2.D2, r.D2; \
	VFMLA factor.D2, V3.D2, s.D2

// SUBTRACT takes four accumulators from the next column of C. V4 holds ones.
#define SUBTRACT(p, q, r, s) \
	VLD1  (R6), [V0.D2, V1.D2, V2.D2, V3.D2]; \
	VFMLS V4.D2, p.D2, V0.D2;                 \
	VFMLS V4.D2, q.D2, V1.D2;                 \
	VFMLS V4.D2, r.D2, V2.D2;                 \
	VFMLS V4.D2, s.D2, V3.D2;                 \
	VST1  [V0.D2, V1.D2, V2.D2, V3.D2], (R6); \
	ADD   R7<<3, R6

// func tileNEON(k int, a *float64, lda int, b *float64, down, across int, c *float64, ldc int)
TEXT ·tileNEON(SB), NOSPLIT, $0-64
	MOVD k+0(FP), R0
	MOVD a+8(FP), R1
	MOVD lda+16(FP), R2
	MOVD b+24(FP), R3
	MOVD down+32(FP), R4
	MOVD across+40(FP), R5
	MOVD c+48(FP), R6
	MOVD ldc+56(FP), R7
	LSL  $3, R2
	LSL  $3, R4
	ADD  R5<<3, R3, R8
	ADD  R5<<3, R8, R9
	ADD  R5<<3, R9, R10
	ZERO(V16, V17, V18, V19)
	ZERO(V20, V21, V22, V23)
	ZERO(V24, V25, V26, V27)
	ZERO(V28, V29, V30, V31)

loop:
	VLD1.P  (R1)(R2), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1R.P (R3)(R4), [V4.D2]
	VLD1R.P (R8)(R4), [V5.D2]
	VLD1R.P (R9)(R4), [V6.D2]
	VLD1R.P (R10)(R4), [V7.D2]
	COLUMN(V4, V16, V17, V18, V19)
	COLUMN(V5, V20, V21, V22, V23)
	COLUMN(V6, V24, V25, V26, V27)
	COLUMN(V7, V28, V29, V30, V31)
	SUBS    $1, R0
	BNE     loop

	MOVD $0x3ff0000000000000, R0
	VDUP R0, V4.D2
	SUBTRACT(V16, V17, V18, V19)
	SUBTRACT(V20, V21, V22, V23)
	SUBTRACT(V24, V25, V26, V27)
	SUBTRACT(V28, V29, V30, V31)
	RET
