import { useMutation } from "@tanstack/react-query";
import { useLocation } from "wouter";
import { api, body } from "../api/client";
import { ofProject } from "../api/queries";
import { Button } from "../ui/Button";
import { ErrorNotice } from "../ui/states";

/** Adds the paper's scene to a project, and opens its questions. */
export function TryK33({ projectId }: { projectId: string }) {
  const [, navigate] = useLocation();
  const add = useMutation({
    mutationFn: () => body(api.POST("/api/v1/projects/{project_id}/k33", { params: ofProject(projectId) })),
    onSuccess: ({ id }) => navigate(`/videos/${id}/answer`),
  });
  return (
    <>
      <Button disabled={add.isPending} onClick={() => add.mutate()}>
        Try the paper’s demo
      </Button>
      <ErrorNotice error={add.error} />
    </>
  );
}
