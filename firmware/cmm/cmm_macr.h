/* Macros for the functions of cmm_func.h. */
#ifndef CMM_MACR_H
#define CMM_MACR_H

/* The length of a string of so many words, in the form that the functions and the chip's STR register take. */
#define STR_LENGTH(words) ((words) - 2)

/* The relations of test_string, numbered as the comparison vectors are. */
#define EQS_N 0
#define NES_N 1
#define LTS_N 2 /* signed */
#define LES_N 3
#define GES_N 4
#define GTS_N 5
#define ULTS_N 6 /* unsigned */
#define ULES_N 7
#define UGES_N 8
#define UGTS_N 9

#ifndef NULL
#define NULL 0
#endif

#endif
