/* The CRC-32 behind the list checksum of clause 5.10. */
#ifndef CHECKSUM_H
#define CHECKSUM_H

#include "word.h"

/* The CRC-32 of the entry word[0 : u_bits] || word[k : k + p_bits]. */
uint32_t entry_crc32(const Limb *word, size_t u_bits, size_t k, size_t p_bits);

#endif
