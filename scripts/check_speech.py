"""Speaks sentences with Sonal, has whisper-small write them down, and prints the word error rates.

    pip install torch transformers
    python3 scripts/check_speech.py [VOICE...]
"""
import re
import subprocess
import sys
import tempfile
import unicodedata
import wave
from pathlib import Path

import numpy
from transformers import WhisperForConditionalGeneration, WhisperProcessor

ROOT = Path(__file__).resolve().parent.parent
MODEL = "openai/whisper-small"
LANGUAGES = {"a": "en", "b": "en", "e": "es", "f": "fr", "h": "hi", "i": "it", "p": "pt"}
TEXTS = {
    "es": "La tormenta pasó durante la noche y el puerto quedó en silencio. ¿Quieres que apague la luz de la cocina? Todas las pruebas terminaron bien, pero falta revisar el informe. Mañana por la tarde lloverá en el norte del país.",
    "fr": "La tempête est passée pendant la nuit et le port est resté calme. Veux-tu que j'éteigne la lumière de la cuisine ? Tous les essais ont réussi, mais il faut encore relire le rapport. Demain soir, il pleuvra dans le nord du pays.",
    "hi": "आज मौसम बहुत अच्छा है और हम बाहर जा रहे हैं। क्या आप मेरी मदद कर सकते हैं? आपका काम पूरा हो गया है, लेकिन एक बार फिर देख लीजिए। कल शाम को शहर में बारिश होगी।",
    "it": "La tempesta è passata durante la notte e il porto è rimasto tranquillo. Vuoi che spenga la luce della cucina? Tutte le prove sono riuscite, ma bisogna ancora rileggere il rapporto. Domani sera pioverà nel nord del paese.",
    "pt": "A tempestade passou durante a noite e o porto ficou em silêncio. Você quer que eu apague a luz da cozinha? Todos os testes terminaram bem, mas ainda falta revisar o relatório. Amanhã à tarde vai chover no norte do país.",
}
VOICES = "af_heart ef_dora em_alex em_santa ff_siwis hf_alpha hf_beta hm_omega hm_psi if_sara im_nicola pf_dora pm_alex pm_santa".split()
# Every so many sentences of the table of readings are spoken, so many to a recording.
STEP, BATCH = 5, 8


def say(*args):
    return subprocess.run([ROOT / "scripts/sonal", "say", *args], check=True, capture_output=True, text=True).stdout


def english_texts():
    lines = (ROOT / "tests/sources/speech/readings.txt").read_text().splitlines()
    sentences = [line.split(" => ")[0] for line in lines if " => " in line and line[0] != "#"][::STEP]
    return [" ".join(sentences[at : at + BATCH]) for at in range(0, len(sentences), BATCH)]


def words(text):
    kept = (mark if unicodedata.category(mark)[0] in "LMN" else " " for mark in unicodedata.normalize("NFC", text.lower()))
    return "".join(kept).split()


def distance(right, heard):
    row = list(range(len(heard) + 1))
    for i, wanted in enumerate(right, 1):
        diagonal, row[0] = row[0], i
        for j, got in enumerate(heard, 1):
            diagonal, row[j] = row[j], min(row[j] + 1, row[j - 1] + 1, diagonal + (wanted != got))
    return row[-1]


processor = WhisperProcessor.from_pretrained(MODEL)
model = WhisperForConditionalGeneration.from_pretrained(MODEL)
# Left to itself it writes "$5" for "five dollars", which would hide how a number was said.
NUMERIC = [token for text, token in processor.tokenizer.get_vocab().items() if re.search(r"[0-9$%]", text) and text[:2] != "<|"]

for voice in sys.argv[1:] or VOICES:
    language = LANGUAGES[voice[0]]
    right, heard = [], []
    for text in english_texts() if language == "en" else [TEXTS[language]]:
        with tempfile.TemporaryDirectory() as folder:
            path = f"{folder}/speech.wav"
            say(text, "--voice", voice, "--sample-rate", "16000", "--bits", "16", "--out", path)
            with wave.open(path) as file:
                samples = numpy.frombuffer(file.readframes(file.getnframes()), "<i2")[::2] / 32768
        features = processor(samples, sampling_rate=16000, return_tensors="pt").input_features
        suppressed = model.generation_config.suppress_tokens + NUMERIC
        tokens = model.generate(features, language=language, task="transcribe", suppress_tokens=suppressed)
        written = processor.batch_decode(tokens, skip_special_tokens=True)[0]
        print("   ", written.strip(), file=sys.stderr)
        right += words(say(text, "--voice", voice, "--words"))
        heard += words(written)
    wrong, letters = distance(right, heard), distance("".join(right), "".join(heard)) / len("".join(right))
    print(f"{voice}: {wrong} of {len(right)} words wrong ({wrong / len(right):.1%}), {letters:.1%} of letters", flush=True)
