// Plays the cab's loops at the levels that it sends. The server puts RATE_HZ and VOICES first.
window.cabSound = new (class {
  context = null;
  output = null;
  buffers = {};
  playing = {};

  constructor() {
    // A browser lets a page make sound only after a key or a click.
    for (const kind of ["keydown", "pointerdown"]) addEventListener(kind, () => this.wake(), true);
    addEventListener("levels", () => this.follow());
  }

  wake() {
    if (!window.AudioContext) return;
    if (!this.context) {
      this.context = new AudioContext({ latencyHint: "interactive" });
      this.output = new GainNode(this.context);
      this.output.connect(this.context.destination);
      this.follow();
    }
    this.context.resume().catch(() => {});
  }

  follow() {
    if (!this.context) return;
    const now = this.context.currentTime, levels = window.levels;
    for (const name of Object.keys({ ...this.playing, ...levels })) {
      const level = levels[name] ?? 0, { fadeS } = VOICES[name];
      const { source, volume } = (this.playing[name] ??= this.start(name));
      volume.gain.setTargetAtTime(level, now, fadeS / 3);
      if (!level) {
        source.stop(now + 3 * fadeS);
        delete this.playing[name];
      }
    }
  }

  start(name) {
    const buffer = (this.buffers[name] ??= this.decode(VOICES[name].pcm));
    const source = new AudioBufferSourceNode(this.context, { buffer, loop: true });
    const volume = new GainNode(this.context, { gain: 0 });
    source.connect(volume).connect(this.output);
    source.onended = () => volume.disconnect();
    source.start();
    return { source, volume };
  }

  decode(base64) {
    const samples = new Int16Array(Uint8Array.from(atob(base64), each => each.charCodeAt(0)).buffer);
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: RATE_HZ });
    buffer.copyToChannel(Float32Array.from(samples, each => each / 32767), 0);
    return buffer;
  }
})();
