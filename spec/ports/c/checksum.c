#include "checksum.h"

#include <string.h>

#include "shape.h"

/* One, then four, rounds of the inner loop of clause 5.10. */
#define ROUND(crc) ((crc) >> 1 ^ ((crc) & 1) * UINT32_C(0xedb88320))
#define NIBBLE(crc) ROUND(ROUND(ROUND(ROUND(UINT32_C(crc)))))

static const uint32_t after_nibble[16] = {
    NIBBLE(0), NIBBLE(1), NIBBLE(2),  NIBBLE(3),  NIBBLE(4),  NIBBLE(5),  NIBBLE(6),  NIBBLE(7),
    NIBBLE(8), NIBBLE(9), NIBBLE(10), NIBBLE(11), NIBBLE(12), NIBBLE(13), NIBBLE(14), NIBBLE(15),
};

static uint32_t word_crc32(const Word *word)
{
    uint32_t crc = 0xffffffff;
    for (size_t i = 0; i < word_byte_count(word); i++) {
        crc ^= word_byte(word, i);
        crc = crc >> 4 ^ after_nibble[crc & 15];
        crc = crc >> 4 ^ after_nibble[crc & 15];
    }
    return crc ^ 0xffffffff;
}

uint32_t entry_crc32(const Limb *word, size_t u_bits, size_t k, size_t p_bits)
{
    Limb limbs[MAX_LENGTH / 64];
    Word entry = {u_bits + p_bits, limbs};
    memset(limbs, 0, limbs_for(entry.length) * sizeof(Limb));
    bits_add_range(limbs, 0, word, 0, u_bits);
    bits_add_range(limbs, u_bits, word, k, p_bits);
    return word_crc32(&entry);
}
