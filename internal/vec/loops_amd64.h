// Loops shared by the kernels.

// OR_ELSE leaves for the portable twin unless the processor has AVX2 and FMA.
#define OR_ELSE(twin) \
	CMPB ·accelerated(SB), $0; \
	JNE  2(PC); \
	JMP  twin(SB)

// EACH runs STEP over CX entries: 16 at a time, then 4, then 2, then 1. AX is the index; BX is lost.
// STEP(o, MOV, T, U, S, A, B, C, D) is given a byte offset from the index, the move of the right
// width, two scratch registers, an accumulator, and Y12 to Y15 at the right width.
// The last entries have accumulators of their own, since writing an X register clears half its Y.
#define EACH(STEP) \
	XORQ AX, AX; \
	MOVQ CX, BX; \
	ANDQ $-16, BX; \
	JEQ  fours; \
sixteen: \
	STEP(0, VMOVUPD, Y0, Y1, Y4, Y12, Y13, Y14, Y15); \
	STEP(32, VMOVUPD, Y2, Y3, Y5, Y12, Y13, Y14, Y15); \
	STEP(64, VMOVUPD, Y0, Y1, Y6, Y12, Y13, Y14, Y15); \
	STEP(96, VMOVUPD, Y2, Y3, Y7, Y12, Y13, Y14, Y15); \
	ADDQ $16, AX; \
	CMPQ AX, BX; \
	JLT  sixteen; \
fours: \
	TESTQ $8, CX; \
	JEQ  four; \
	STEP(0, VMOVUPD, Y0, Y1, Y4, Y12, Y13, Y14, Y15); \
	STEP(32, VMOVUPD, Y2, Y3, Y5, Y12, Y13, Y14, Y15); \
	ADDQ $8, AX; \
four: \
	TESTQ $4, CX; \
	JEQ  two; \
	STEP(0, VMOVUPD, Y0, Y1, Y6, Y12, Y13, Y14, Y15); \
	ADDQ $4, AX; \
two: \
	TESTQ $2, CX; \
	JEQ  one; \
	STEP(0, VMOVUPD, X0, X1, X8, X12, X13, X14, X15); \
	ADDQ $2, AX; \
one: \
	TESTQ $1, CX; \
	JEQ  done; \
	STEP(0, VMOVSD, X0, X1, X8, X12, X13, X14, X15); \
done:

// SUM is EACH, and leaves the total of the accumulators in X0.
#define SUM(STEP) \
	VXORPD X4, X4, X4; \
	VXORPD X5, X5, X5; \
	VXORPD X6, X6, X6; \
	VXORPD X7, X7, X7; \
	VXORPD X8, X8, X8; \
	EACH(STEP); \
	VADDPD Y5, Y4, Y4; \
	VADDPD Y7, Y6, Y6; \
	VADDPD Y6, Y4, Y4; \
	VEXTRACTF128 $1, Y4, X5; \
	VADDPD X8, X4, X4; \
	VADDPD X5, X4, X4; \
	VUNPCKHPD X4, X4, X5; \
	VADDSD X5, X4, X0

// TERM adds A times the entries at P to T.
#define TERM(o, MOV, P, A, T, U) \
	MOV o(P)(AX*8), U; \
	VFMADD231PD U, A, T

// TERMS1 to TERMS4 set T to the first terms of A·(R8) + B·(R9) + C·(R10) + D·(R11).
#define TERMS1(o, MOV, T, A) \
	MOV o(R8)(AX*8), T; \
	VMULPD T, A, T

#define TERMS2(o, MOV, T, U, A, B) \
	TERMS1(o, MOV, T, A); \
	TERM(o, MOV, R9, B, T, U)

#define TERMS3(o, MOV, T, U, A, B, C) \
	TERMS2(o, MOV, T, U, A, B); \
	TERM(o, MOV, R10, C, T, U)

#define TERMS4(o, MOV, T, U, A, B, C, D) \
	TERMS3(o, MOV, T, U, A, B, C); \
	TERM(o, MOV, R11, D, T, U)
