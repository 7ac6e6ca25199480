import { useLocation } from "wouter";
import { cache } from "../api/cache";
import { api } from "../api/client";
import { ofVideo } from "../api/queries";
import type { Video } from "../api/types";
import { count } from "../ui/format";
import { FormButton } from "../ui/FormDialog";

export function DeleteVideo({ video }: { video: Video }) {
  const [, navigate] = useLocation();
  const remove = async () => {
    await api.DELETE("/api/v1/videos/{video_id}", { params: ofVideo(video.id) });
    cache.removeQueries({ queryKey: ["videos"] });
    navigate(`/projects/${video.project_id}`, { replace: true });
  };
  return (
    <FormButton
      label="Delete"
      title={`Delete “${video.name}”?`}
      action="Delete for good"
      danger
      quiet
      onSubmit={remove}
    >
      <p>Its files and its {count(video.answers, "answer")} are deleted with it. This cannot be undone.</p>
    </FormButton>
  );
}
