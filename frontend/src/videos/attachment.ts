/** The file name in a Content-Disposition header, preferring the form that can hold any letter. */
export function attachmentName(header: string): string | undefined {
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(header)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="([^"]*)"/.exec(header)?.[1];
}
