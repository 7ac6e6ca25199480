/** The files of a drop. Those inside folders are named by their paths. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  const [first] = entries;
  if (!first || !entries.some((entry) => entry.isDirectory)) return [...transfer.files];
  const root = entries.length === 1 ? `${first.fullPath}/` : "/";
  return (await Promise.all(entries.map((entry) => filesIn(entry, root)))).flat();
}

async function filesIn(entry: FileSystemEntry, root: string): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [new File([file], entry.fullPath.slice(root.length), { type: file.type })];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: File[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return files;
    files.push(...(await Promise.all(some.map((inner) => filesIn(inner, root)))).flat());
  }
}
