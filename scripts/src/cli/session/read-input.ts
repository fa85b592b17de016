import { WavegateError } from "../../errors/wavegate-error.ts";
import { readUserFile, tooLarge, USER_FILE_LIMIT } from "../../store/files.ts";
import { type DecodedText, decodeText, readableText } from "../../text/decode.ts";

async function readStandardInput(): Promise<DecodedText> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > USER_FILE_LIMIT) throw tooLarge("Standard input");
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks));
}

/** The text of a file that the user named, or of standard input for `-`. */
export async function readFileOrStdin(file: string): Promise<string> {
  const decoded = file === "-" ? await readStandardInput() : readUserFile(file);
  if (decoded) return readableText(decoded);
  throw new WavegateError("no-file", `There is no file ${file}.`, {
    hint: "Write it first, or give - to read standard input.",
  });
}
