/** Which video goes with which detections file. `unswap_client.folders` follows the same rule. */
import { isMasksFile, isVideoFile } from "./options";

const DETECTIONS = /\.(csv|h5|hdf5|json|mdf|nc|npz|nwb|parquet|slp|tsv|txt|xlsx|xml|zip)$/i;

/** Its name is its path, if it came in a folder. */
interface Named {
  name: string;
  type: string;
}

export const stem = (path: string) => path.replace(/\.[^./]*$/, "");
const folderOf = ({ name }: Named) => name.slice(0, name.lastIndexOf("/") + 1);

export const isHidden = ({ name }: Named) => /(^|\/)(\.|~\$)/.test(name);
export const isDetectionsFile = (file: Named) => (DETECTIONS.test(file.name) || isMasksFile(file)) && !isHidden(file);
export const isTiff = ({ name }: Named) => /\.tiff?$/i.test(name);
export const isFootage = (file: Named) => isVideoFile(file) && !isHidden(file);

/** The video beside it whose name its own begins with, or the only video beside the only such file. */
export function footageFor<One extends Named>(detections: One, files: One[]): One | undefined {
  const beside = files.filter((file) => folderOf(file) === folderOf(detections));
  const videos = beside.filter(isFootage);
  if (videos.length === 1 && beside.filter(isDetectionsFile).length === 1) return videos[0];
  // "fish_2.csv" is another recording than "fish.mp4", but "fish_tracks.csv" is not.
  const matches = ({ name }: Named) =>
    detections.name.startsWith(stem(name)) && /^([._\- ](?!\d)|DLC)/.test(detections.name.slice(stem(name).length));
  return videos.filter(matches).sort((first, second) => stem(second.name).length - stem(first.name).length)[0];
}

/** A folder of cells' masks, a GEFF graph, or so many numbered text files with no footage, are likely one video's. */
export function areLikeFrames(files: Named[]): boolean {
  if (files.some(({ name }) => /(^|\/)((man|res)_track\.txt$|nodes\/ids\/)/.test(name))) return true;
  if (files.filter(isTiff).length > 1 && !files.some(isDetectionsFile)) return true;
  const numbered = files.filter(({ name }) => /\d\.txt$/.test(name)).length;
  return numbered >= 100 && files.filter(isFootage).length <= 1;
}
