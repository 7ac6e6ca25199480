/** What the server asks for when a file can be read in more than one way. */
export interface OptionNeeded {
  option: string;
  choices: string[];
  columns: string[];
}

interface ErrorBody {
  error?: { message?: string; field?: string | null; option?: string | null; choices?: string[]; columns?: string[] };
}

/** A failed request. `status` is 0 when the server was not reached. */
export class ApiError extends Error {
  readonly status: number;
  /** The part of the request that is wrong. */
  readonly field: string | undefined;
  readonly needs: OptionNeeded | undefined;

  constructor(status: number, body?: unknown) {
    const { message, field, option, choices = [], columns = [] } = (body as ErrorBody | null | undefined)?.error ?? {};
    super(message ?? (status ? `The server replied with error ${status}.` : "The server cannot be reached."));
    this.status = status;
    this.field = field ?? undefined;
    this.needs = option ? { option, choices, columns } : undefined;
  }
}

/** What a refusal asks for: one option, or none. */
export function needsOf(error: unknown): OptionNeeded[] {
  return error instanceof ApiError && error.needs ? [error.needs] : [];
}

/** Whether the same request may succeed later. Only the server's own refusal says that it will not. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof ApiError)) return true;
  return error.status < 400 || error.status >= 500 || [401, 408, 429].includes(error.status);
}
