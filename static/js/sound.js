// A tone on leaving the band: high when too fast, low when too slow. Browsers stay mute until the first tap.

const TONES_HZ = { down: 990, up: 520, restart: 330 };
const TONE_S = 0.3;

export function makeSound(button) {
  const audio = new AudioContext();
  const offer = () => {
    button.hidden = audio.state === "running";
  };
  audio.addEventListener("statechange", offer);
  document.addEventListener("click", () => audio.resume());
  offer();
  let quietAt = 0;

  return (name) => {
    if (audio.state !== "running" || audio.currentTime < quietAt) return;
    quietAt = audio.currentTime + 2 * TONE_S;
    const tone = new OscillatorNode(audio, { type: "triangle", frequency: TONES_HZ[name] });
    tone.connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + TONE_S);
  };
}
