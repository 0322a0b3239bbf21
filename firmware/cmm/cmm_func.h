/* The C-- library. Only the functions that a program calls are linked. */
#ifndef CMM_FUNC_H
#define CMM_FUNC_H

#include "cmm_macr.h"

/*
 * A string is a number of several words, the lowest first. Give each length as STR_LENGTH(words).
 * The result may be one of the operands.
 */
cmm_func add_string(int *result, int *a, int *b, int length);
cmm_func sub_string(int *result, int *a, int *b, int length);
cmm_func and_string(int *result, int *a, int *b, int length);
cmm_func or_string(int *result, int *a, int *b, int length);
cmm_func xor_string(int *result, int *a, int *b, int length);
cmm_func not_string(int *result, int *a, int length);
cmm_func neg_string(int *result, int *a, int length);
cmm_func copy_string(int *result, int *a, int length);

/* A string times one word, both signed or both unsigned. The product is cut or extended to result_length. */
cmm_func mul_string(int *result, int *a, int multiplier, int length, int result_length);
cmm_func umul_string(int *result, int *a, unsigned multiplier, int length, int result_length);

/* Shifts right by any count of bits, keeping the sign. */
cmm_func rshift_string(int *result, int *a, int count, int length);

/* 1 if the relation, one of EQS_N to UGTS_N, holds between a and b; else 0. */
cmm_func test_string(int *a, int *b, int length, int relation);

/* Copy words from a constant table in ROM: a string of them, or one. */
cmm_func xfer_const(void *out, constant void *table, int length);
cmm_func xfer_single(void *out, constant void *table);

/* As in C, for text in RAM. */
cmm_func strcpy(char *to, const char *from);
cmm_func strlen(const char *text);

/* As in C. The heap takes RAM from the top down, and gives 0 rather than come within 32 words of the stack. */
cmm_func malloc(unsigned bytes);
cmm_func calloc(unsigned count, unsigned bytes);
cmm_func free(void *block);

#endif
