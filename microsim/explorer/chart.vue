<template>
  <div class="chart"></div>
</template>

<script>
// Solara's own chart fetches Vega from the internet. This one uses the report's copy.
module.exports = {
  mounted() {
    this.resizing = new ResizeObserver(() => this.draw());
    this.resizing.observe(this.$el);
  },
  destroyed() {
    this.resizing.disconnect();
  },
  watch: {
    spec() {
      this.draw();
    },
  },
  methods: {
    // Drawn aside and then swapped in, so that playing does not flicker.
    async draw() {
      this.stale = true;
      if (this.drawing) return;
      this.drawing = true;
      try {
        while (this.stale) {
          this.stale = false;
          const autosize = { type: "fit", contains: "padding" };
          const spec = { ...JSON.parse(this.spec), width: this.$el.clientWidth, autosize };
          const aside = document.createElement("div");
          const drawn = await vegaEmbed(aside, spec, { renderer: "svg", actions: false });
          this.$el.replaceChildren(aside);
          this.shown?.finalize();
          this.shown = drawn;
        }
      } finally {
        this.drawing = false;
      }
    },
  },
};
</script>
