//go:build !purego

#include "textflag.h"
#include "loops_amd64.h"

#define DOT(o, MOV, T, U, S, A, B, C, D) \
	MOV o(R8)(AX*8), T; \
	TERM(o, MOV, R9, T, S, U)

TEXT ·dot(SB), NOSPLIT, $0-56
	OR_ELSE(·dotGo)
	MOVQ x_base+0(FP), R8
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), R9
	SUM(DOT)
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define DISTANCE2(o, MOV, T, U, S, A, B, C, D) \
	MOV o(R8)(AX*8), T; \
	MOV o(R9)(AX*8), U; \
	VSUBPD U, T, T; \
	VFMADD231PD T, T, S

TEXT ·distance2(SB), NOSPLIT, $0-56
	OR_ELSE(·distance2Go)
	MOVQ x_base+0(FP), R8
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), R9
	SUM(DISTANCE2)
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define TOTAL(o, MOV, T, U, S, A, B, C, D) TERM(o, MOV, R8, A, S, U)

TEXT ·total(SB), NOSPLIT, $0-40
	OR_ELSE(·totalGo)
	VBROADCASTSD a+0(FP), Y12
	MOVQ x_base+8(FP), R8
	MOVQ x_len+16(FP), CX
	SUM(TOTAL)
	VMOVSD X0, ret+32(FP)
	VZEROUPPER
	RET

#define SCALE(o, MOV, T, U, S, A, B, C, D) \
	TERMS1(o, MOV, T, A); \
	MOV T, o(DI)(AX*8)

TEXT ·scale(SB), NOSPLIT, $0-56
	OR_ELSE(·scaleGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ x_base+32(FP), R8
	EACH(SCALE)
	VZEROUPPER
	RET

#define AXPY(o, MOV, T, U, S, A, B, C, D) \
	MOV o(DI)(AX*8), T; \
	TERM(o, MOV, R8, A, T, U); \
	MOV T, o(DI)(AX*8)

TEXT ·axpy(SB), NOSPLIT, $0-56
	OR_ELSE(·axpyGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ x_base+32(FP), R8
	EACH(AXPY)
	VZEROUPPER
	RET

#define SUM2(o, MOV, T, U, S, A, B, C, D) \
	TERMS2(o, MOV, T, U, A, B); \
	MOV T, o(DI)(AX*8)

TEXT ·sum2(SB), NOSPLIT, $0-88
	OR_ELSE(·sum2Go)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ x_base+32(FP), R8
	VBROADCASTSD b+56(FP), Y13
	MOVQ y_base+64(FP), R9
	EACH(SUM2)
	VZEROUPPER
	RET

#define SUM3(o, MOV, T, U, S, A, B, C, D) \
	TERMS3(o, MOV, T, U, A, B, C); \
	MOV T, o(DI)(AX*8)

TEXT ·sum3(SB), NOSPLIT, $0-120
	OR_ELSE(·sum3Go)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ x_base+32(FP), R8
	VBROADCASTSD b+56(FP), Y13
	MOVQ y_base+64(FP), R9
	VBROADCASTSD c+88(FP), Y14
	MOVQ z_base+96(FP), R10
	EACH(SUM3)
	VZEROUPPER
	RET

#define SUM4(o, MOV, T, U, S, A, B, C, D) \
	TERMS4(o, MOV, T, U, A, B, C, D); \
	MOV T, o(DI)(AX*8)

TEXT ·sum4(SB), NOSPLIT, $0-152
	OR_ELSE(·sum4Go)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ x_base+32(FP), R8
	VBROADCASTSD b+56(FP), Y13
	MOVQ y_base+64(FP), R9
	VBROADCASTSD c+88(FP), Y14
	MOVQ z_base+96(FP), R10
	VBROADCASTSD d+120(FP), Y15
	MOVQ w_base+128(FP), R11
	EACH(SUM4)
	VZEROUPPER
	RET

#define ADVANCE(o, MOV, T, U, S, A, B, C, D) \
	SUM3(o, MOV, T, U, S, A, B, C, D); \
	VFMADD231PD T, T, S

TEXT ·advance(SB), NOSPLIT, $0-104
	OR_ELSE(·advanceGo)
	MOVQ u_base+0(FP), DI
	MOVQ u_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ c_base+32(FP), R8
	VBROADCASTSD b+56(FP), Y13
	MOVQ DI, R9
	VBROADCASTSD s+64(FP), Y14
	MOVQ grad_base+72(FP), R10
	SUM(ADVANCE)
	VMOVSD X0, ret+96(FP)
	VZEROUPPER
	RET

// A is the threshold and B its negative.
#define SHRINK(o, MOV, T, U, S, A, B, C, D) \
	MOV o(R8)(AX*8), T; \
	VMINPD A, T, U; \
	VMAXPD B, U, U; \
	VSUBPD U, T, T; \
	MOV T, o(DI)(AX*8)

TEXT ·shrink(SB), NOSPLIT, $0-56
	OR_ELSE(·shrinkGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), R8
	VBROADCASTSD threshold+48(FP), Y12
	VXORPD X13, X13, X13
	VSUBPD Y12, Y13, Y13
	EACH(SHRINK)
	VZEROUPPER
	RET

// B is 0, and comparison 1 is "less than".
#define ADDSIGN(o, MOV, T, U, S, A, B, C, D) \
	MOV o(R8)(AX*8), T; \
	VCMPPD $1, T, B, U; \
	VCMPPD $1, B, T, T; \
	VANDPD A, U, U; \
	VANDPD A, T, T; \
	VSUBPD T, U, U; \
	MOV o(DI)(AX*8), T; \
	VADDPD U, T, T; \
	MOV T, o(DI)(AX*8)

TEXT ·addSign(SB), NOSPLIT, $0-56
	OR_ELSE(·addSignGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ x_base+32(FP), R8
	VXORPD X13, X13, X13
	EACH(ADDSIGN)
	VZEROUPPER
	RET

// MIX mixes n entries at a time while that many of the CX are left. REGISTERS applies
// a step to each of the registers that hold them.
#define MIX(n, REGISTERS, again, term, store, next) \
again: \
	CMPQ CX, $n; \
	JLT  next; \
	REGISTERS(MIX_START); \
	MOVQ R11, SI; \
	XORQ BX, BX; \
	TESTQ DX, DX; \
	JEQ  store; \
term: \
	MOVQ (SI), R9; \
	VBROADCASTSD (R10)(BX*8), Y13; \
	REGISTERS(MIX_TERM); \
	ADDQ $24, SI; \
	INCQ BX; \
	CMPQ BX, DX; \
	JLT  term; \
store: \
	REGISTERS(MIX_STORE); \
	ADDQ $n, AX; \
	SUBQ $n, CX; \
	JMP  again; \
next:

#define MIX_START(o, MOV, T, U, A, B) TERMS1(o, MOV, T, A)
#define MIX_TERM(o, MOV, T, U, A, B) TERM(o, MOV, R9, B, T, U)
#define MIX_STORE(o, MOV, T, U, A, B) MOV T, o(DI)(AX*8)

#define OF1(STEP) STEP(0, VMOVSD, X0, X8, X12, X13)
#define OF2(STEP) STEP(0, VMOVUPD, X0, X8, X12, X13)
#define OF4(STEP) STEP(0, VMOVUPD, Y0, Y8, Y12, Y13)
#define OF8(STEP) OF4(STEP); STEP(32, VMOVUPD, Y1, Y8, Y12, Y13)
#define OF16(STEP) OF8(STEP); STEP(64, VMOVUPD, Y2, Y8, Y12, Y13); STEP(96, VMOVUPD, Y3, Y8, Y12, Y13)

TEXT ·mix(SB), NOSPLIT, $0-104
	OR_ELSE(·mixGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	VBROADCASTSD self+24(FP), Y12
	MOVQ x_base+32(FP), R8
	MOVQ weights_base+56(FP), R10
	MOVQ weights_len+64(FP), DX
	MOVQ others_base+80(FP), R11
	XORQ AX, AX
	MIX(16, OF16, again16, term16, store16, below16)
	MIX(8, OF8, again8, term8, store8, below8)
	TESTQ CX, CX
	JEQ  below1
	MIX(4, OF4, again4, term4, store4, below4)
	MIX(2, OF2, again2, term2, store2, below2)
	MIX(1, OF1, again1, term1, store1, below1)
	VZEROUPPER
	RET
