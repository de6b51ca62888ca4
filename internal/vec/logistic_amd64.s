//go:build !purego

#include "textflag.h"
#include "loops_amd64.h"

// The Taylor series of exp: 1/k!.
DATA exp<>+0(SB)/8, $1.0
DATA exp<>+8(SB)/8, $1.0
DATA exp<>+16(SB)/8, $0.5
DATA exp<>+24(SB)/8, $0.16666666666666666
DATA exp<>+32(SB)/8, $0.041666666666666664
DATA exp<>+40(SB)/8, $0.008333333333333333
DATA exp<>+48(SB)/8, $0.001388888888888889
DATA exp<>+56(SB)/8, $0.0001984126984126984
DATA exp<>+64(SB)/8, $2.48015873015873e-05
DATA exp<>+72(SB)/8, $2.7557319223985893e-06
DATA exp<>+80(SB)/8, $2.755731922398589e-07
DATA exp<>+88(SB)/8, $2.505210838544172e-08
DATA exp<>+96(SB)/8, $2.08767569878681e-09
DATA exp<>+104(SB)/8, $1.6059043836821613e-10
GLOBL exp<>(SB), RODATA|NOPTR, $112

// The series of 2·atanh(s)/s in s²: 2/(2k + 1).
DATA atanh<>+0(SB)/8, $2.0
DATA atanh<>+8(SB)/8, $0.6666666666666666
DATA atanh<>+16(SB)/8, $0.4
DATA atanh<>+24(SB)/8, $0.2857142857142857
DATA atanh<>+32(SB)/8, $0.2222222222222222
DATA atanh<>+40(SB)/8, $0.18181818181818182
DATA atanh<>+48(SB)/8, $0.15384615384615385
DATA atanh<>+56(SB)/8, $0.13333333333333333
DATA atanh<>+64(SB)/8, $0.11764705882352941
DATA atanh<>+72(SB)/8, $0.10526315789473684
DATA atanh<>+80(SB)/8, $0.09523809523809523
DATA atanh<>+88(SB)/8, $0.08695652173913043
DATA atanh<>+96(SB)/8, $0.08
DATA atanh<>+104(SB)/8, $0.07407407407407407
DATA atanh<>+112(SB)/8, $0.06896551724137931
DATA atanh<>+120(SB)/8, $0.06451612903225806
GLOBL atanh<>(SB), RODATA|NOPTR, $128

DATA reduce<>+0(SB)/8, $0x8000000000000000 // the sign bit
DATA reduce<>+8(SB)/8, $-708.0 // below this, exp is taken as 0
DATA reduce<>+16(SB)/8, $1.4426950408889634 // 1/ln 2
DATA reduce<>+24(SB)/8, $6755399441055744.0 // 1.5·2⁵²: adding it leaves the nearest integer in the low bits
DATA reduce<>+32(SB)/8, $0.6931471805599453 // ln 2, rounded
DATA reduce<>+40(SB)/8, $2.3190468138462996e-17 // the rest of ln 2
GLOBL reduce<>(SB), RODATA|NOPTR, $48

#define CONSTANTS \
	VBROADCASTSD reduce<>+0(SB), Y15; \
	VBROADCASTSD reduce<>+8(SB), Y14; \
	VBROADCASTSD reduce<>+16(SB), Y13; \
	VBROADCASTSD reduce<>+24(SB), Y12; \
	VBROADCASTSD reduce<>+32(SB), Y11; \
	VBROADCASTSD reduce<>+40(SB), Y10; \
	VBROADCASTSD exp<>+0(SB), Y9; \
	LEAQ exp<>(SB), R10; \
	LEAQ atanh<>(SB), R11

// HORNER sets P to P·V + the k-th coefficient at R.
#define HORNER(R, k, V, P) \
	VBROADCASTSD (8*k)(R), Y7; \
	VFMADD213PD Y7, V, P

// PAIR is HORNER for coefficients k+1 and k. The odd terms gather in Y5 and the even in Y4,
// both in powers of Y6, which halves the chain of dependent steps.
#define PAIR(R, k) \
	HORNER(R, (k+1), Y6, Y5); \
	HORNER(R, k, Y6, Y4)

// DECAY loads four entries and leaves y in Y0, z = y·u in Y1 and exp(−|z|) in Y4.
// It writes −|z| as k·ln 2 + r with |r| ≤ (ln 2)/2, and multiplies exp r by 2^k.
#define DECAY \
	VMOVUPD (R9)(AX*8), Y0; \
	VMULPD (R8)(AX*8), Y0, Y1; \
	VORPD Y15, Y1, Y2; \
	VCMPPD $1, Y14, Y2, Y8; \
	VMAXPD Y2, Y14, Y2; \
	VMOVAPD Y12, Y3; \
	VFMADD231PD Y13, Y2, Y3; \
	VSUBPD Y12, Y3, Y4; \
	VFNMADD231PD Y11, Y4, Y2; \
	VFNMADD231PD Y10, Y4, Y2; \
	VMULPD Y2, Y2, Y6; \
	VBROADCASTSD (8*13)(R10), Y5; \
	VBROADCASTSD (8*12)(R10), Y4; \
	PAIR(R10, 10); \
	PAIR(R10, 8); \
	PAIR(R10, 6); \
	PAIR(R10, 4); \
	PAIR(R10, 2); \
	VFMADD231PD Y2, Y5, Y4; \
	VFMADD213PD Y2, Y6, Y4; \
	VPSLLQ $52, Y3, Y3; \
	VPADDQ Y9, Y3, Y3; \
	VFMADD213PD Y3, Y3, Y4; \
	VANDNPD Y4, Y8, Y4

// With e = exp(−|z|), the loss is max(0, −z) + ln(1 + e), and ln(1 + e) = 2·atanh(s)
// for s = e/(2 + e), which is at most 1/3.
TEXT ·logisticLoss(SB), NOSPLIT, $0-72
	OR_ELSE(·logisticLossGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ u_base+24(FP), R8
	MOVQ y_base+48(FP), R9
	CONSTANTS
	XORQ AX, AX
	JMP  next

four:
	DECAY
	VADDPD Y9, Y9, Y2
	VADDPD Y4, Y2, Y2
	VDIVPD Y2, Y4, Y2
	VMULPD Y2, Y2, Y3
	VMULPD Y3, Y3, Y6
	VBROADCASTSD (8*15)(R11), Y5
	VBROADCASTSD (8*14)(R11), Y4
	PAIR(R11, 12)
	PAIR(R11, 10)
	PAIR(R11, 8)
	PAIR(R11, 6)
	PAIR(R11, 4)
	PAIR(R11, 2)
	PAIR(R11, 0)
	VFMADD231PD Y3, Y5, Y4
	VXORPD X0, X0, X0
	VMINPD Y1, Y0, Y1
	VFMSUB213PD Y1, Y2, Y4
	VMOVUPD Y4, (DI)(AX*8)
	ADDQ $4, AX

next:
	CMPQ AX, CX
	JLT  four
	VZEROUPPER
	RET

// With e = exp(−|z|), the slope is −y/(1 + e) if z is negative, and otherwise −y·e/(1 + e).
TEXT ·logisticSlope(SB), NOSPLIT, $0-72
	OR_ELSE(·logisticSlopeGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ u_base+24(FP), R8
	MOVQ y_base+48(FP), R9
	CONSTANTS
	XORQ AX, AX
	JMP  next

four:
	DECAY
	VBLENDVPD Y1, Y9, Y4, Y2
	VADDPD Y9, Y4, Y4
	VXORPD Y15, Y0, Y0
	VMULPD Y0, Y2, Y2
	VDIVPD Y4, Y2, Y2
	VMOVUPD Y2, (DI)(AX*8)
	ADDQ $4, AX

next:
	CMPQ AX, CX
	JLT  four
	VZEROUPPER
	RET
