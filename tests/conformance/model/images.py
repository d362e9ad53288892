"""The model port's `image-samples`: clause C.7."""

from conformance.model.lines import Lines, commas


class Images(Lines):
    def numbers(self, text):
        items = text.split(",")
        values = {item: self.number(item) for item in set(items)}
        return [values[item] for item in items]

    def barred(self, value, top):
        value = self.narrow("key-value", value)
        value = self.variant(value, key_masked=value & top, key_clamped=min(value, top))
        stranded = {1: 0, self.variant(top - 1, top_is_255=254): self.variant(top, top_is_255=255)}
        return self.variant(
            {value, stranded.get(value, value)},
            zero_not_barred={value, top if value == top - 1 else value},
            greatest_not_barred={value, 0 if value == 1 else value},
            barred_inwards={value, stranded.get(value, {0: 1, top: top - 1}.get(value, value))},
        )

    def op_image_samples(self, width, height, channels, alpha, depth, key, values):
        width, height, channels, alpha, depth = map(
            self.number, (width, height, channels, alpha, depth)
        )
        key, values = [] if key == "none" else self.numbers(key), self.numbers(values)
        self.require("channels", channels in (1, 3), "parameter")
        self.require("depth", depth in (8, 16), "parameter")
        self.require("alpha-flag", alpha < 2, "parameter")
        self.require("key-without-alpha", not (alpha and key), "parameter")
        self.require("key-count", len(key) in (0, channels), "length")
        step, top = channels + bool(alpha), 2 ** min(depth, 64) - 1
        self.require(
            "value-count", self.narrow("pixels", width * height) * step == len(values), "length"
        )
        self.at_most("value", max(values), top, "parameter")
        barred = [self.barred(value, top) for value in key] or [set()] * channels
        barred = self.variant(barred, key_in_any_channel=[set().union(*barred)] * channels)
        pixels = [values[at : at + step] for at in range(0, len(values), step)]
        rows = [pixels[at : at + width] for at in range(0, len(pixels), width)]
        pixels = self.variant(
            pixels,
            rows_from_the_bottom=[pixel for row in rows[::-1] for pixel in row],
            column_by_column=[pixel for column in zip(*rows, strict=False) for pixel in column],
        )
        if alpha:
            least = self.variant(1, clear_pixels_kept=0, opaque_pixels_only=top)
            pixels = [pixel for pixel in pixels if self.narrow("alpha", pixel[-1]) >= least]
        if key and self.makes("key-by-whole-pixel"):
            pixels, barred = [pixel for pixel in pixels if pixel != key], [set()] * channels
        order = [*range(channels)]
        order = self.variant(order, blue_first=order[::-1], alpha_is_a_sample=[*range(step)])
        barred = [*barred, set()]
        samples = [pixel[c] for pixel in pixels for c in order if pixel[c] not in barred[c]]
        planes = [pixel[c] for c in order for pixel in pixels if pixel[c] not in barred[c]]
        samples = self.variant(samples, plane_by_plane=planes)
        return [commas(samples[: self.narrow("sample-count", len(samples))]) or "none"]
