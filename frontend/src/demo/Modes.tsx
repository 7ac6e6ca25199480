import { useQuery } from "@tanstack/react-query";
import type { CSSProperties } from "react";
import { api, body } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Mode, Trajectory, Video } from "../api/types";
import { trackColour } from "../scene/palette";
import { chance, count } from "../ui/format";
import { Pending } from "../ui/states";

/** Of the likeliest mode's share. An answer is trusted 99 to 1, so it leaves a trace of those that it rules out. */
const RULED_OUT = 0.1;
const HEIGHT = 1; // the coordinate that tells the lanes apart

function Braid({ mode, likeliest }: { mode: Mode; likeliest: number }) {
  const lanesOf = (object: number) => mode.holders.map((lanes) => lanes.indexOf(object));
  return (
    <li style={{ "--weight": mode.share / likeliest } as CSSProperties}>
      <svg viewBox="-0.1 -0.3 3.2 2.6" preserveAspectRatio="none" aria-hidden>
        {[1, 2, 3].map((object) => (
          <polyline
            key={object}
            stroke={trackColour(object)}
            points={lanesOf(object)
              .map((y, x) => `${x},${y}`)
              .join(" ")}
          />
        ))}
      </svg>
      {chance(mode.share)}
    </li>
  );
}

function Bands({ bands }: { bands: Trajectory[] }) {
  const curve = ({ frame, mean, sd }: Trajectory, sds: number) =>
    frame.map((x, row) => [x, (mean[row]?.[HEIGHT] ?? 0) + sds * (sd[row]?.[HEIGHT] ?? 0)] as const);
  // From the means, which start in the outer lanes whatever the answers, so that the scale stays put.
  const means = bands.flatMap((band) => curve(band, 0));
  const [low, high] = [Math.min(...means.map(([, y]) => y)), Math.max(...means.map(([, y]) => y))];
  const [margin, last] = [(high - low) / 8, Math.max(...means.map(([x]) => x))];
  const box = `0 ${low - margin} ${last} ${high - low + 2 * margin}`;
  return (
    <svg
      className="bands"
      viewBox={box}
      preserveAspectRatio="none"
      role="img"
      aria-label="Each object’s y against frame"
    >
      {bands.map((band) => (
        <g key={band.track} color={trackColour(band.track)}>
          <polygon points={[...curve(band, 1), ...curve(band, -1).reverse()].join(" ")} />
          <polyline points={curve(band, 0).join(" ")} />
        </g>
      ))}
    </svg>
  );
}

/** The paper's result, as it stands: the share of the draws on each of K33's modes, and the bands that follow. */
export function Modes({ video }: { video: Video }) {
  const modes = useQuery({
    queryKey: ["video", video.id, "modes"],
    queryFn: () => body(api.GET("/api/v1/videos/{video_id}/modes", { params: ofVideo(video.id) })),
  });
  if (!modes.data)
    return (
      <section className="card modes">
        <Pending query={modes} />
      </section>
    );
  const { items, bands, revision } = modes.data;
  const likeliest = Math.max(...items.map(({ share }) => share), Number.MIN_VALUE);
  const left = items.filter(({ share }) => share > RULED_OUT * likeliest).length;
  const widths = bands.flatMap(({ sd }) => sd.map((row) => row[HEIGHT] ?? 0));
  const width = Math.hypot(...widths) / Math.sqrt(widths.length);
  return (
    <section className="card modes" aria-label="Modes and bands" data-revision={revision}>
      <figure>
        <figcaption>
          <strong>
            {left} of {count(items.length, "mode")} left.
          </strong>{" "}
          Each is one account of who went where, with its share of the draws.
        </figcaption>
        <ol>
          {items.map((mode) => (
            <Braid key={mode.holders.join()} mode={mode} likeliest={likeliest} />
          ))}
        </ol>
      </figure>
      {bands.length > 0 && (
        <figure>
          <figcaption>
            <strong>Bands of ±{width.toFixed(0)} px</strong> (RMS). Each object’s y through time, to one standard
            deviation.
          </figcaption>
          <Bands bands={bands} />
        </figure>
      )}
    </section>
  );
}
