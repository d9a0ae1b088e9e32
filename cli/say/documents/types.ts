export interface Chapter {
  title: string;
  /** Where it begins in the text. */
  offset: number;
}

/** What is to be read, as plain text or Markdown. */
export interface Document {
  content: string | AsyncIterable<string>;
  title?: string | undefined;
  chapters: Chapter[];
}
