SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.answers (
    id text NOT NULL,
    video_id text NOT NULL,
    user_id text NOT NULL,
    a bigint NOT NULL,
    b bigint NOT NULL,
    pair text NOT NULL,
    answer text NOT NULL,
    source text NOT NULL,
    seconds double precision,
    revision bigint NOT NULL,
    job_id text NOT NULL,
    replaces text,
    batch text,
    is_second_opinion boolean NOT NULL,
    idempotency_key text,
    fingerprint text,
    created_at timestamp without time zone NOT NULL
);
CREATE TABLE public.invitations (
    id text NOT NULL,
    project_id text NOT NULL,
    role text NOT NULL,
    digest text NOT NULL,
    created_by text NOT NULL,
    created_at timestamp without time zone NOT NULL,
    expires_at timestamp without time zone NOT NULL
);
CREATE TABLE public.jobs (
    id text NOT NULL,
    video_id text NOT NULL,
    kind text NOT NULL,
    status text NOT NULL,
    progress double precision NOT NULL,
    error text,
    attempts bigint NOT NULL,
    claim text,
    worker_id text,
    lease_ends_at timestamp without time zone,
    due_at timestamp without time zone NOT NULL,
    created_at timestamp without time zone NOT NULL,
    started_at timestamp without time zone,
    finished_at timestamp without time zone
);
CREATE TABLE public.media (
    video_id text NOT NULL,
    name text NOT NULL,
    file_key text NOT NULL,
    index_key text,
    embedding_key text,
    status text NOT NULL,
    error text,
    first_frame bigint,
    scale double precision NOT NULL,
    job_id text,
    info json
);
CREATE TABLE public.members (
    project_id text NOT NULL,
    user_id text NOT NULL,
    role text NOT NULL,
    created_at timestamp without time zone NOT NULL
);
CREATE TABLE public.projects (
    id text NOT NULL,
    name text NOT NULL,
    repeat_share double precision NOT NULL,
    created_at timestamp without time zone NOT NULL
);
CREATE TABLE public.question_leases (
    video_id text NOT NULL,
    pair text NOT NULL,
    user_id text NOT NULL,
    question json NOT NULL,
    expires_at timestamp without time zone NOT NULL
);
CREATE TABLE public.repeats (
    video_id text NOT NULL,
    pair text NOT NULL,
    answer_id text NOT NULL,
    question json NOT NULL
);
CREATE TABLE public.results (
    id text NOT NULL,
    video_id text NOT NULL,
    generation bigint NOT NULL,
    revision bigint NOT NULL,
    embedding_key text,
    file_key text,
    created_at timestamp without time zone NOT NULL,
    superseded_at timestamp without time zone,
    answers bigint NOT NULL,
    tracks bigint NOT NULL,
    errors double precision NOT NULL,
    accuracy double precision NOT NULL,
    next_gain double precision NOT NULL,
    r_hat double precision,
    ess double precision NOT NULL,
    converged boolean NOT NULL,
    top_impact double precision NOT NULL,
    questions json NOT NULL,
    contradictions json NOT NULL,
    effect json NOT NULL
);
CREATE TABLE public.tokens (
    id text NOT NULL,
    user_id text NOT NULL,
    kind text NOT NULL,
    name text NOT NULL,
    digest text NOT NULL,
    parent_digest text,
    created_at timestamp without time zone NOT NULL,
    expires_at timestamp without time zone
);
CREATE TABLE public.track_names (
    video_id text NOT NULL,
    detection bigint NOT NULL,
    name text NOT NULL,
    created_at timestamp without time zone NOT NULL
);
CREATE TABLE public.users (
    id text NOT NULL,
    name text NOT NULL,
    username text,
    password_hash text,
    created_at timestamp without time zone NOT NULL
);
CREATE TABLE public.videos (
    id text NOT NULL,
    project_id text NOT NULL,
    name text NOT NULL,
    created_by text NOT NULL,
    created_at timestamp without time zone NOT NULL,
    idempotency_key text,
    fingerprint text NOT NULL,
    filename text NOT NULL,
    original_key text NOT NULL,
    source_key text NOT NULL,
    report json NOT NULL,
    dimensions bigint NOT NULL,
    boxes boolean NOT NULL,
    first_frame bigint,
    objects bigint,
    strategy text NOT NULL,
    max_gap_seconds double precision,
    fps double precision,
    use_appearance boolean NOT NULL,
    revision bigint NOT NULL,
    generation bigint NOT NULL,
    resumable boolean NOT NULL,
    result_id text
);
CREATE TABLE public.withdrawals (
    answer_id text NOT NULL,
    user_id text NOT NULL,
    revision bigint NOT NULL,
    job_id text NOT NULL,
    idempotency_key text,
    created_at timestamp without time zone NOT NULL
);
CREATE TABLE public.workers (
    id text NOT NULL,
    queue text NOT NULL,
    seen_at timestamp without time zone NOT NULL
);
INSERT INTO public.alembic_version (version_num) VALUES ('0001');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('eb5eadfcfec3b771065a', '8d06835d449432f71e3a', 'owner', 1, 61, '1-61', 'same', 'question', 1.25, 1, '60ee18bd4c6b5e7b7b22', NULL, NULL, false, NULL, '36bf1a8a93784d26bf35bd8f9fbeb877', '2026-12-24 18:45:59.54662');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('b42902177a59a2fb76ed', '8d06835d449432f71e3a', 'a448c8fc6c4d4ac0f0ba', 1, 61, '1-61', 'same', 'question', 2.5, 2, 'c901d5e9aab480cf0117', NULL, NULL, true, NULL, '36bf1a8a93784d26bf35bd8f9fbeb877', '2026-12-24 18:46:00.346301');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('5a9606a68bd974403789', '8d06835d449432f71e3a', 'a448c8fc6c4d4ac0f0ba', 61, 120, '61-120', 'unsure', 'review', NULL, 3, 'a42f506a41477c50632a', NULL, NULL, false, NULL, '412ad455b9e2598dc951cd916a334069', '2026-12-24 18:46:00.588678');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('c4e623193885f56484cc', '8d06835d449432f71e3a', 'a448c8fc6c4d4ac0f0ba', 61, 120, '61-120', 'different', 'review', NULL, 5, '5814abeb14e18278e469', '5a9606a68bd974403789', NULL, false, NULL, 'bf98e9002695ff23f7325074cefb6497', '2026-12-24 18:46:00.7025');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('ca1d3def295db21d25f4', '8d06835d449432f71e3a', 'owner', 121, 181, '121-181', 'same', 'question', NULL, 6, '971fda14645455edf1c5', NULL, NULL, false, NULL, 'f2ef2c63c19dca62bd2a71ed06d51978', '2026-12-24 18:46:01.29863');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('4ad212e6da0f039a21e4', 'b1ac85d2c8805d137900', 'owner', 1, 61, '1-61', 'same', 'question', 1.25, 1, '171d842c2a22e38097fc', NULL, NULL, false, NULL, '36bf1a8a93784d26bf35bd8f9fbeb877', '2026-12-24 18:46:02.232717');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('b1eeed51305379825cf8', 'b1ac85d2c8805d137900', 'a448c8fc6c4d4ac0f0ba', 1, 61, '1-61', 'same', 'question', 2.5, 2, '66b98dab65bf71d42ef4', NULL, NULL, true, NULL, '36bf1a8a93784d26bf35bd8f9fbeb877', '2026-12-24 18:46:03.198914');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('6fd2b09037954793cafb', 'b1ac85d2c8805d137900', 'a448c8fc6c4d4ac0f0ba', 61, 120, '61-120', 'unsure', 'review', NULL, 3, '67bdf2e0ee5d1be49b01', NULL, NULL, false, NULL, '412ad455b9e2598dc951cd916a334069', '2026-12-24 18:46:03.537203');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('8cb9019cc6f26eb524c2', 'b1ac85d2c8805d137900', 'a448c8fc6c4d4ac0f0ba', 61, 120, '61-120', 'different', 'review', NULL, 5, 'd8e4858b789f36d8c8cf', '6fd2b09037954793cafb', NULL, false, NULL, '2654a28d3fb8445afe8b684ba78757eb', '2026-12-24 18:46:03.648562');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('fe717eefa46cb35deb15', 'b1ac85d2c8805d137900', 'owner', 121, 181, '121-181', 'same', 'question', NULL, 6, '409e3f894e5ae583d8cb', NULL, NULL, false, NULL, 'f2ef2c63c19dca62bd2a71ed06d51978', '2026-12-24 18:46:04.322588');
INSERT INTO public.answers (id, video_id, user_id, a, b, pair, answer, source, seconds, revision, job_id, replaces, batch, is_second_opinion, idempotency_key, fingerprint, created_at) VALUES ('1209b9080d20c545c503', 'cad6e895899ccca6d0fa', 'owner', 1, 298, '1-298', 'same', 'question', NULL, 1, '3890adda2fb9c9b6ee76', NULL, NULL, false, NULL, '2324e4a24feea0dd89a1edd5d5bc9ee6', '2026-12-24 18:46:09.808786');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('245035927df831c475bd', '8d06835d449432f71e3a', 'index', 'succeeded', 1, NULL, 1, NULL, 'edda2b1a2143b57dda45', NULL, '2026-12-24 18:45:53.272252', '2026-12-24 18:45:53.272256', '2026-12-24 18:45:53.486775', '2026-12-24 18:45:54.1838');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('20771782f1c3444f55c6', '8d06835d449432f71e3a', 'fit', 'succeeded', 1, NULL, 1, NULL, 'a01f137c76eb05680c89', NULL, '2026-12-24 18:45:53.275166', '2026-12-24 18:45:53.275169', '2026-12-24 18:45:53.379505', '2026-12-24 18:45:56.636614');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('f0aaf078b689cc793912', '8d06835d449432f71e3a', 'appearance', 'succeeded', 1, NULL, 1, NULL, '58dbf4b174c9fa846bc2', NULL, '2026-12-24 18:45:54.183394', '2026-12-24 18:45:54.183399', '2026-12-24 18:45:54.354465', '2026-12-24 18:45:55.934779');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('3730f632ce072483a371', '8d06835d449432f71e3a', 'fit', 'succeeded', 1, NULL, 1, NULL, 'a01f137c76eb05680c89', NULL, '2026-12-24 18:45:55.934239', '2026-12-24 18:45:55.934246', '2026-12-24 18:45:56.652965', '2026-12-24 18:45:57.281531');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('6faed04035c5ca611651', 'b1ac85d2c8805d137900', 'fit', 'succeeded', 1, NULL, 1, NULL, 'a01f137c76eb05680c89', NULL, '2026-12-24 18:45:56.782947', '2026-12-24 18:45:56.782952', '2026-12-24 18:45:57.294828', '2026-12-24 18:45:58.222899');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('b582b673e88468a49f1e', 'cad6e895899ccca6d0fa', 'fit', 'succeeded', 1, NULL, 1, NULL, 'a01f137c76eb05680c89', NULL, '2026-12-24 18:45:58.34429', '2026-12-24 18:45:58.344293', '2026-12-24 18:45:58.459196', '2026-12-24 18:45:59.196521');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('60ee18bd4c6b5e7b7b22', '8d06835d449432f71e3a', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:45:59.542446', '2026-12-24 18:45:59.542453', '2026-12-24 18:45:59.585734', '2026-12-24 18:46:00.29899');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('c901d5e9aab480cf0117', '8d06835d449432f71e3a', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:00.345795', '2026-12-24 18:46:00.345799', '2026-12-24 18:46:00.367824', '2026-12-24 18:46:00.566777');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('a42f506a41477c50632a', '8d06835d449432f71e3a', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:00.588181', '2026-12-24 18:46:00.588185', '2026-12-24 18:46:00.631142', '2026-12-24 18:46:00.674078');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('5814abeb14e18278e469', '8d06835d449432f71e3a', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:00.698521', '2026-12-24 18:46:00.698525', '2026-12-24 18:46:00.722922', '2026-12-24 18:46:01.270909');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('971fda14645455edf1c5', '8d06835d449432f71e3a', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:01.298107', '2026-12-24 18:46:01.298112', '2026-12-24 18:46:01.333343', '2026-12-24 18:46:01.822175');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('ba26865ad79332bc7e3b', '8d06835d449432f71e3a', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:01.863324', '2026-12-24 18:46:01.863331', '2026-12-24 18:46:01.89905', '2026-12-24 18:46:02.182404');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('171d842c2a22e38097fc', 'b1ac85d2c8805d137900', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:02.232105', '2026-12-24 18:46:02.232111', '2026-12-24 18:46:02.274686', '2026-12-24 18:46:03.174909');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('66b98dab65bf71d42ef4', 'b1ac85d2c8805d137900', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:03.198459', '2026-12-24 18:46:03.198463', '2026-12-24 18:46:03.226542', '2026-12-24 18:46:03.509872');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('67bdf2e0ee5d1be49b01', 'b1ac85d2c8805d137900', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:03.536658', '2026-12-24 18:46:03.536663', '2026-12-24 18:46:03.572967', '2026-12-24 18:46:03.610264');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('d8e4858b789f36d8c8cf', 'b1ac85d2c8805d137900', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:03.646852', '2026-12-24 18:46:03.646856', '2026-12-24 18:46:03.670799', '2026-12-24 18:46:04.281504');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('409e3f894e5ae583d8cb', 'b1ac85d2c8805d137900', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:04.322084', '2026-12-24 18:46:04.322089', '2026-12-24 18:46:04.36159', '2026-12-24 18:46:04.905464');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('e680c26b01b30055a8c8', 'b1ac85d2c8805d137900', 'resample', 'succeeded', 1, NULL, 1, NULL, 'fcdeeb22be21ec02dc58', NULL, '2026-12-24 18:46:04.929143', '2026-12-24 18:46:04.929148', '2026-12-24 18:46:04.966268', '2026-12-24 18:46:05.502191');
INSERT INTO public.jobs (id, video_id, kind, status, progress, error, attempts, claim, worker_id, lease_ends_at, due_at, created_at, started_at, finished_at) VALUES ('3890adda2fb9c9b6ee76', 'cad6e895899ccca6d0fa', 'resample', 'queued', 0, NULL, 0, NULL, NULL, NULL, '2026-12-24 18:46:09.806399', '2026-12-24 18:46:09.806408', NULL, NULL);
INSERT INTO public.media (video_id, name, file_key, index_key, embedding_key, status, error, first_frame, scale, job_id, info) VALUES ('8d06835d449432f71e3a', 'tank.mp4', 'videos/8d06835d449432f71e3a/media/86e7fa3f709547c59f550f28a6483e3c', 'videos/8d06835d449432f71e3a/media/32228d3e15fa45d3b22750aa0b2f9297.npz', 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'ready', NULL, NULL, 1, '245035927df831c475bd', '{"fps": 25.0}');
INSERT INTO public.members (project_id, user_id, role, created_at) VALUES ('c8203395bba2849bac20', 'a448c8fc6c4d4ac0f0ba', 'annotator', '2026-12-24 18:45:59.480637');
INSERT INTO public.projects (id, name, repeat_share, created_at) VALUES ('c8203395bba2849bac20', 'My videos', 0, '2026-12-24 18:45:45.220137');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('a21687e383e799226ba6', '8d06835d449432f71e3a', 2, 0, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/a21687e383e799226ba6.npz', '2026-12-24 18:45:56.639601', '2026-12-24 18:45:57.281408', 0, 2, 4.640625, 0.64234375, 0.024508353636574078, 1.0308520541666193, 89.99864562439937, true, 7.3525060909722235, '[]', '[]', '{"answers": 0, "detections_changed": 0, "tracks": [], "first_frame": null, "last_frame": null, "errors_before": null, "errors_after": 4.640625}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('f447a35e0f883bec0a75', '8d06835d449432f71e3a', 2, 0, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/f447a35e0f883bec0a75.npz', '2026-12-24 18:45:57.282689', '2026-12-24 18:46:00.298882', 0, 2, 4.640625, 0.6419270833333334, 0.0273535352375707, 1.0308520541666193, 89.99864562439937, true, 8.20606057127121, '[]', '[]', '{"answers": 0, "detections_changed": 4, "tracks": [1, 2], "first_frame": 19, "last_frame": 103, "errors_before": 4.640625, "errors_after": 4.640625}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('e0be58839b9196825c76', 'b1ac85d2c8805d137900', 1, 0, NULL, 'videos/b1ac85d2c8805d137900/results/e0be58839b9196825c76.npz', '2026-12-24 18:45:58.223617', '2026-12-24 18:46:03.174814', 0, 2, 4.734375, 0.6333854166666667, 0.024386849281235867, 1.0262058232511404, 108.77438671621047, true, 7.31605478437076, '[]', '[]', '{"answers": 0, "detections_changed": 0, "tracks": [], "first_frame": null, "last_frame": null, "errors_before": null, "errors_after": 4.734375}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('b8b67243b384a7288ee4', 'cad6e895899ccca6d0fa', 1, 0, NULL, 'videos/cad6e895899ccca6d0fa/results/b8b67243b384a7288ee4.npz', '2026-12-24 18:45:59.197362', NULL, 0, 2, 4.640625, 0.64234375, 0.024508353636574078, 1.0308520541666193, 89.99864562439937, true, 7.3525060909722235, '[{"a": 175, "b": 234, "p_same": 0.546875, "information": 0.9131093632675331, "impact": 7.3525060909722235, "recheck": false, "first_frame": 87, "last_frame": 117, "first_track": 1, "last_track": 1}, {"a": 115, "b": 175, "p_same": 0.484375, "information": 0.9185302132333886, "impact": 7.150268937136071, "recheck": false, "first_frame": 57, "last_frame": 87, "first_track": 1, "last_track": 1}, {"a": 115, "b": 234, "p_same": 0.546875, "information": 0.9131093632675331, "impact": 7.226705598361386, "recheck": false, "first_frame": 57, "last_frame": 117, "first_track": 1, "last_track": 1}, {"a": 54, "b": 115, "p_same": 0.4921875, "information": 0.9190377212246326, "impact": 4.9531306699373205, "recheck": false, "first_frame": 27, "last_frame": 57, "first_track": 2, "last_track": 1}, {"a": 54, "b": 175, "p_same": 0.4609375, "information": 0.9149743166334992, "impact": 5.013040597478051, "recheck": false, "first_frame": 27, "last_frame": 87, "first_track": 2, "last_track": 1}, {"a": 175, "b": 298, "p_same": 0.5390625, "information": 0.9149743166334992, "impact": 3.817756883402885, "recheck": false, "first_frame": 87, "last_frame": 149, "first_track": 1, "last_track": 2}, {"a": 1, "b": 234, "p_same": 0.53125, "information": 0.9164989891852211, "impact": 3.3264177892722335, "recheck": false, "first_frame": 0, "last_frame": 117, "first_track": 1, "last_track": 1}, {"a": 1, "b": 115, "p_same": 0.578125, "information": 0.9022265129864742, "impact": 2.235072123753774, "recheck": false, "first_frame": 0, "last_frame": 57, "first_track": 1, "last_track": 1}, {"a": 54, "b": 298, "p_same": 0.515625, "information": 0.9185302132333886, "impact": 2.214785066168329, "recheck": false, "first_frame": 27, "last_frame": 149, "first_track": 2, "last_track": 2}, {"a": 1, "b": 54, "p_same": 0.5078125, "information": 0.9190377212246326, "impact": 2.0592204135270635, "recheck": false, "first_frame": 0, "last_frame": 27, "first_track": 1, "last_track": 2}, {"a": 234, "b": 298, "p_same": 0.3515625, "information": 0.8572567355439437, "impact": 1.5728494718850379, "recheck": false, "first_frame": 117, "last_frame": 149, "first_track": 1, "last_track": 2}]', '[]', '{"answers": 0, "detections_changed": 0, "tracks": [], "first_frame": null, "last_frame": null, "errors_before": null, "errors_after": 4.640625}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('d4f6cb806268f858a8bc', '8d06835d449432f71e3a', 2, 1, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/d4f6cb806268f858a8bc.npz', '2026-12-24 18:46:00.302038', '2026-12-24 18:46:00.566678', 1, 2, 4.09375, 0.6357291666666667, 0.05049025964348793, 1.0470315413018516, 77.42175889985583, true, 15.14707789304638, '[]', '[]', '{"answers": 1, "detections_changed": 54, "tracks": [1, 2], "first_frame": 13, "last_frame": 149, "errors_before": 4.640625, "errors_after": 4.09375}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('8265072803d7e169fdad', '8d06835d449432f71e3a', 2, 2, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/8265072803d7e169fdad.npz', '2026-12-24 18:46:00.567497', '2026-12-24 18:46:00.673984', 2, 2, 4.09375, 0.6408854166666667, 0.047457142936635124, 1, 128, true, 14.237142880990538, '[]', '[]', '{"answers": 1, "detections_changed": 36, "tracks": [1, 2], "first_frame": 15, "last_frame": 139, "errors_before": 4.09375, "errors_after": 4.09375}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('09f77c0bfaef09ca2880', '8d06835d449432f71e3a', 2, 3, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/09f77c0bfaef09ca2880.npz', '2026-12-24 18:46:00.674773', '2026-12-24 18:46:01.270793', 3, 2, 4.09375, 0.6383854166666667, 0.043841289116592, 1, 128, true, 13.1523867349776, '[]', '[]', '{"answers": 1, "detections_changed": 16, "tracks": [1, 2], "first_frame": 12, "last_frame": 107, "errors_before": 4.09375, "errors_after": 4.09375}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('d61e39aa69e67ec94a5a', '8d06835d449432f71e3a', 2, 5, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/d61e39aa69e67ec94a5a.npz', '2026-12-24 18:46:01.272491', '2026-12-24 18:46:01.822082', 3, 2, 2.921875, 0.7056770833333333, 0.0566762703837815, 1, 128, true, 17.00288111513445, '[]', '[]', '{"answers": 1, "detections_changed": 132, "tracks": [1, 2], "first_frame": 12, "last_frame": 136, "errors_before": 4.09375, "errors_after": 2.921875}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('afc89096d35e5e45853d', '8d06835d449432f71e3a', 2, 6, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/afc89096d35e5e45853d.npz', '2026-12-24 18:46:01.822883', '2026-12-24 18:46:02.182271', 4, 2, 1.90625, 0.764375, 0.06952507055843209, 1.0237854491849028, 109.61140513994184, true, 20.857521167529626, '[]', '[]', '{"answers": 1, "detections_changed": 114, "tracks": [1, 2], "first_frame": 12, "last_frame": 149, "errors_before": 2.921875, "errors_after": 1.90625}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('73ad8330fb1e5e974a29', '8d06835d449432f71e3a', 2, 7, 'videos/8d06835d449432f71e3a/media/4498b120b7e44d158d6152305708c20d.npz', 'videos/8d06835d449432f71e3a/results/73ad8330fb1e5e974a29.npz', '2026-12-24 18:46:02.183576', NULL, 3, 2, 2.8125, 0.6914583333333333, 0.056271341096447595, 1, 119.60397244232203, true, 16.88140232893428, '[{"a": 115, "b": 175, "p_same": 0.546875, "information": 0.9131093632675331, "impact": 16.833973799609197, "recheck": false, "first_frame": 57, "last_frame": 87, "first_track": 1, "last_track": 1}, {"a": 115, "b": 234, "p_same": 0.5078125, "information": 0.9190377212246326, "impact": 16.88140232893428, "recheck": false, "first_frame": 57, "last_frame": 117, "first_track": 1, "last_track": 2}, {"a": 54, "b": 298, "p_same": 0.484375, "information": 0.9185302132333886, "impact": 8.742476693637677, "recheck": false, "first_frame": 27, "last_frame": 149, "first_track": 2, "last_track": 2}, {"a": 175, "b": 234, "p_same": 0.4921875, "information": 0.9190377212246326, "impact": 1.8353705829025335, "recheck": false, "first_frame": 87, "last_frame": 117, "first_track": 1, "last_track": 2}, {"a": 175, "b": 298, "p_same": 0.53125, "information": 0.9164989891852211, "impact": 1.884669853892981, "recheck": false, "first_frame": 87, "last_frame": 149, "first_track": 1, "last_track": 2}, {"a": 234, "b": 298, "p_same": 0.5390625, "information": 0.9149743166334992, "impact": 1.0632385861021505, "recheck": false, "first_frame": 117, "last_frame": 149, "first_track": 2, "last_track": 2}]', '[]', '{"answers": 0, "detections_changed": 40, "tracks": [1, 2], "first_frame": 12, "last_frame": 139, "errors_before": 1.90625, "errors_after": 2.8125}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('5464a6de8463cff99e62', 'b1ac85d2c8805d137900', 1, 1, NULL, 'videos/b1ac85d2c8805d137900/results/5464a6de8463cff99e62.npz', '2026-12-24 18:46:03.175596', '2026-12-24 18:46:03.509783', 1, 2, 3.765625, 0.6491145833333334, 0.05104482201084734, 1.0110711738674374, 120.9472881412134, true, 15.313446603254203, '[]', '[]', '{"answers": 1, "detections_changed": 46, "tracks": [1, 2], "first_frame": 13, "last_frame": 139, "errors_before": 4.734375, "errors_after": 3.765625}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('ff8257390f8755f66c90', 'b1ac85d2c8805d137900', 1, 2, NULL, 'videos/b1ac85d2c8805d137900/results/ff8257390f8755f66c90.npz', '2026-12-24 18:46:03.510589', '2026-12-24 18:46:03.610153', 2, 2, 3.875, 0.6573958333333333, 0.04512730988676443, 1.0283255399673141, 128, true, 13.53819296602933, '[]', '[]', '{"answers": 1, "detections_changed": 28, "tracks": [1, 2], "first_frame": 14, "last_frame": 139, "errors_before": 3.765625, "errors_after": 3.875}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('1d4d4e3ba72ae1d35165', 'b1ac85d2c8805d137900', 1, 3, NULL, 'videos/b1ac85d2c8805d137900/results/1d4d4e3ba72ae1d35165.npz', '2026-12-24 18:46:03.611278', '2026-12-24 18:46:04.28141', 3, 2, 3.875, 0.658125, 0.045548246116258316, 1.0283255399673141, 128, true, 13.664473834877494, '[]', '[]', '{"answers": 1, "detections_changed": 2, "tracks": [1, 2], "first_frame": 14, "last_frame": 14, "errors_before": 3.875, "errors_after": 3.875}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('a24726f6ad0eded5ab75', 'b1ac85d2c8805d137900', 1, 5, NULL, 'videos/b1ac85d2c8805d137900/results/a24726f6ad0eded5ab75.npz', '2026-12-24 18:46:04.282301', '2026-12-24 18:46:04.90538', 3, 2, 2.890625, 0.6899479166666667, 0.057944526484209585, 1.0007760963527537, 110.15490533562819, true, 17.383357945262876, '[]', '[]', '{"answers": 1, "detections_changed": 126, "tracks": [1, 2], "first_frame": 15, "last_frame": 140, "errors_before": 3.875, "errors_after": 2.890625}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('a485b3e687483e1a3b25', 'b1ac85d2c8805d137900', 1, 6, NULL, 'videos/b1ac85d2c8805d137900/results/a485b3e687483e1a3b25.npz', '2026-12-24 18:46:04.906106', '2026-12-24 18:46:05.502099', 4, 2, 1.84375, 0.7774479166666667, 0.06804866680249512, 1.0038986502630631, 116.65415437261031, true, 20.414600040748535, '[]', '[]', '{"answers": 1, "detections_changed": 140, "tracks": [1, 2], "first_frame": 13, "last_frame": 150, "errors_before": 2.890625, "errors_after": 1.84375}');
INSERT INTO public.results (id, video_id, generation, revision, embedding_key, file_key, created_at, superseded_at, answers, tracks, errors, accuracy, next_gain, r_hat, ess, converged, top_impact, questions, contradictions, effect) VALUES ('168c45fb2e774018b31d', 'b1ac85d2c8805d137900', 1, 7, NULL, 'videos/b1ac85d2c8805d137900/results/168c45fb2e774018b31d.npz', '2026-12-24 18:46:05.502955', NULL, 3, 2, 2.984375, 0.7038541666666667, 0.06648072874034583, 1.0047961905856255, 128, true, 19.944218622103747, '[{"a": 100, "b": 234, "p_same": 0.5390625, "information": 0.9149743166334992, "impact": 19.944218622103747, "recheck": false, "first_frame": 51, "last_frame": 118, "first_track": 1, "last_track": 1}, {"a": 107, "b": 195, "p_same": 0.578125, "information": 0.9022265129864742, "impact": 18.93324587706689, "recheck": false, "first_frame": 54, "last_frame": 98, "first_track": 1, "last_track": 1}, {"a": 41, "b": 298, "p_same": 0.4765625, "information": 0.9176841018481706, "impact": 8.902734618928399, "recheck": false, "first_frame": 21, "last_frame": 150, "first_track": 2, "last_track": 1}, {"a": 166, "b": 234, "p_same": 0.4296875, "information": 0.9054631276230075, "impact": 1.4423821771278478, "recheck": false, "first_frame": 84, "last_frame": 118, "first_track": 1, "last_track": 1}, {"a": 160, "b": 298, "p_same": 0.4921875, "information": 0.9190377212246326, "impact": 0.5184313372523501, "recheck": false, "first_frame": 81, "last_frame": 150, "first_track": 1, "last_track": 1}, {"a": 226, "b": 298, "p_same": 0.5, "information": 0.9192068641040888, "impact": 0.273429811000824, "recheck": false, "first_frame": 114, "last_frame": 150, "first_track": 1, "last_track": 1}]', '[]', '{"answers": 0, "detections_changed": 108, "tracks": [1, 2], "first_frame": 20, "last_frame": 150, "errors_before": 1.84375, "errors_after": 2.984375}');
INSERT INTO public.tokens (id, user_id, kind, name, digest, parent_digest, created_at, expires_at) VALUES ('7df399221bbea1d96e37', 'a448c8fc6c4d4ac0f0ba', 'session', '', 'ff0560ffcd0830ccaa0012555655ced83d28a6fe7d56098de98603df3ac15c24', NULL, '2026-12-24 18:45:59.481862', '2027-01-23 18:45:59.479103');
INSERT INTO public.tokens (id, user_id, kind, name, digest, parent_digest, created_at, expires_at) VALUES ('c5395a0f05703bbe6d5c', 'a448c8fc6c4d4ac0f0ba', 'api', 'tests', '90ef76597c3e60d0b03cec0ee9d96274310a1835d564726d209f678484fe966a', NULL, '2026-12-24 18:45:59.493821', NULL);
INSERT INTO public.track_names (video_id, detection, name, created_at) VALUES ('8d06835d449432f71e3a', 1, 'Nemo, «the first»', '2026-12-24 18:46:02.219292');
INSERT INTO public.track_names (video_id, detection, name, created_at) VALUES ('b1ac85d2c8805d137900', 1, 'Nemo, «the first»', '2026-12-24 18:46:05.527272');
INSERT INTO public.users (id, name, username, password_hash, created_at) VALUES ('owner', 'Lead', NULL, NULL, '2026-12-24 18:45:45.221452');
INSERT INTO public.users (id, name, username, password_hash, created_at) VALUES ('a448c8fc6c4d4ac0f0ba', 'An annotator', 'user-9fc3c3bb', '$argon2id$v=19$m=65536,t=3,p=4$LqwT4RxZT1nR5DU2tTw6aA$749LlJXjUb2VQp4JortsiUZtLNsaI7ylic0eDq8I4Tg', '2026-12-24 18:45:59.47538');
INSERT INTO public.videos (id, project_id, name, created_by, created_at, idempotency_key, fingerprint, filename, original_key, source_key, report, dimensions, boxes, first_frame, objects, strategy, max_gap_seconds, fps, use_appearance, revision, generation, resumable, result_id) VALUES ('8d06835d449432f71e3a', 'c8203395bba2849bac20', 'Zoë''s 魚', 'owner', '2026-12-24 18:45:53.267477', NULL, '84a5df2efd254eb05f84821105a904ba', 'detections.csv', 'videos/8d06835d449432f71e3a/original', 'videos/8d06835d449432f71e3a/detections-d96d44f44964f596cfec.npz', '{"format": "table", "format_name": "Table", "detections": 300, "rows": 300, "frames": 150, "frame_range": [0, 149], "first_frame": 0, "geometry": "points", "units": "the file''s own units", "pixel_size": null, "image_size": null, "fps": null, "identities": 0, "keypoints": 0, "left_out": [], "notes": []}', 2, false, NULL, 2, 'impact', NULL, NULL, true, 7, 2, true, '73ad8330fb1e5e974a29');
INSERT INTO public.videos (id, project_id, name, created_by, created_at, idempotency_key, fingerprint, filename, original_key, source_key, report, dimensions, boxes, first_frame, objects, strategy, max_gap_seconds, fps, use_appearance, revision, generation, resumable, result_id) VALUES ('b1ac85d2c8805d137900', 'c8203395bba2849bac20', 'results', 'owner', '2026-12-24 18:45:56.780693', NULL, '9eabae0c69fabca5b5f93172565f5e4e', 'results.txt', 'videos/b1ac85d2c8805d137900/original', 'videos/b1ac85d2c8805d137900/detections-7a323112bd753881032c.npz', '{"format": "mot", "format_name": "MOTChallenge", "detections": 301, "rows": 301, "frames": 150, "frame_range": [1, 150], "first_frame": 1, "geometry": "boxes", "units": "pixels", "pixel_size": null, "image_size": null, "fps": null, "identities": 0, "keypoints": 0, "left_out": [], "notes": ["The ids only number the rows, so they were not taken as identities (identities=use does)."]}', 2, true, NULL, NULL, 'impact', NULL, NULL, true, 7, 1, true, '168c45fb2e774018b31d');
INSERT INTO public.videos (id, project_id, name, created_by, created_at, idempotency_key, fingerprint, filename, original_key, source_key, report, dimensions, boxes, first_frame, objects, strategy, max_gap_seconds, fps, use_appearance, revision, generation, resumable, result_id) VALUES ('526c782df6bdd461f8ab', 'c8203395bba2849bac20', 'detections', 'owner', '2026-12-24 18:45:58.322918', NULL, '0e583c9b05bfc7b226c71b8fdd7a9730', 'detections.csv', 'videos/526c782df6bdd461f8ab/original', 'videos/526c782df6bdd461f8ab/detections-14dc7a61d04d6eed0e94.npz', '{"format": "table", "format_name": "Table", "detections": 300, "rows": 300, "frames": 150, "frame_range": [0, 149], "first_frame": 0, "geometry": "points", "units": "the file''s own units", "pixel_size": null, "image_size": null, "fps": null, "identities": 0, "keypoints": 0, "left_out": [], "notes": []}', 2, false, NULL, 2, 'impact', NULL, NULL, true, 0, 0, false, NULL);
INSERT INTO public.videos (id, project_id, name, created_by, created_at, idempotency_key, fingerprint, filename, original_key, source_key, report, dimensions, boxes, first_frame, objects, strategy, max_gap_seconds, fps, use_appearance, revision, generation, resumable, result_id) VALUES ('cad6e895899ccca6d0fa', 'c8203395bba2849bac20', 'Waiting', 'owner', '2026-12-24 18:45:58.342864', NULL, '344e85b144b8e731f339fddd1f771174', 'detections.csv', 'videos/cad6e895899ccca6d0fa/original', 'videos/cad6e895899ccca6d0fa/detections-5440733c7c042068431e.npz', '{"format": "table", "format_name": "Table", "detections": 300, "rows": 300, "frames": 150, "frame_range": [0, 149], "first_frame": 0, "geometry": "points", "units": "the file''s own units", "pixel_size": null, "image_size": null, "fps": null, "identities": 0, "keypoints": 0, "left_out": [], "notes": []}', 2, false, NULL, 2, 'impact', NULL, NULL, true, 1, 1, true, 'b8b67243b384a7288ee4');
INSERT INTO public.withdrawals (answer_id, user_id, revision, job_id, idempotency_key, created_at) VALUES ('5a9606a68bd974403789', 'a448c8fc6c4d4ac0f0ba', 4, '5814abeb14e18278e469', NULL, '2026-12-24 18:46:00.70009');
INSERT INTO public.withdrawals (answer_id, user_id, revision, job_id, idempotency_key, created_at) VALUES ('ca1d3def295db21d25f4', 'owner', 7, 'ba26865ad79332bc7e3b', NULL, '2026-12-24 18:46:01.863977');
INSERT INTO public.withdrawals (answer_id, user_id, revision, job_id, idempotency_key, created_at) VALUES ('6fd2b09037954793cafb', 'a448c8fc6c4d4ac0f0ba', 4, 'd8e4858b789f36d8c8cf', NULL, '2026-12-24 18:46:03.647316');
INSERT INTO public.withdrawals (answer_id, user_id, revision, job_id, idempotency_key, created_at) VALUES ('fe717eefa46cb35deb15', 'owner', 7, 'e680c26b01b30055a8c8', NULL, '2026-12-24 18:46:04.92965');
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT pk_answers PRIMARY KEY (id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT pk_invitations PRIMARY KEY (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT pk_jobs PRIMARY KEY (id);
ALTER TABLE ONLY public.media
    ADD CONSTRAINT pk_media PRIMARY KEY (video_id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT pk_members PRIMARY KEY (project_id, user_id);
ALTER TABLE ONLY public.projects
    ADD CONSTRAINT pk_projects PRIMARY KEY (id);
ALTER TABLE ONLY public.question_leases
    ADD CONSTRAINT pk_question_leases PRIMARY KEY (video_id, pair);
ALTER TABLE ONLY public.repeats
    ADD CONSTRAINT pk_repeats PRIMARY KEY (video_id, pair);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT pk_results PRIMARY KEY (id);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT pk_tokens PRIMARY KEY (id);
ALTER TABLE ONLY public.track_names
    ADD CONSTRAINT pk_track_names PRIMARY KEY (video_id, detection);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT pk_users PRIMARY KEY (id);
ALTER TABLE ONLY public.videos
    ADD CONSTRAINT pk_videos PRIMARY KEY (id);
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT pk_withdrawals PRIMARY KEY (answer_id);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT pk_workers PRIMARY KEY (id);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT uq_answers_video_id_revision UNIQUE (video_id, revision);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT uq_answers_video_id_user_id_idempotency_key UNIQUE (video_id, user_id, idempotency_key);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT uq_invitations_digest UNIQUE (digest);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT uq_tokens_digest UNIQUE (digest);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT uq_users_username UNIQUE (username);
ALTER TABLE ONLY public.videos
    ADD CONSTRAINT uq_videos_created_by_idempotency_key UNIQUE (created_by, idempotency_key);
CREATE INDEX ix_answers_is_second_opinion ON public.answers USING btree (is_second_opinion);
CREATE INDEX ix_answers_user_id ON public.answers USING btree (user_id);
CREATE INDEX ix_answers_video_id_pair ON public.answers USING btree (video_id, pair);
CREATE INDEX ix_invitations_project_id ON public.invitations USING btree (project_id);
CREATE INDEX ix_jobs_status ON public.jobs USING btree (status);
CREATE INDEX ix_jobs_video_id_kind_status ON public.jobs USING btree (video_id, kind, status);
CREATE INDEX ix_members_user_id ON public.members USING btree (user_id);
CREATE INDEX ix_question_leases_user_id ON public.question_leases USING btree (user_id);
CREATE INDEX ix_repeats_answer_id ON public.repeats USING btree (answer_id);
CREATE INDEX ix_results_file_key ON public.results USING btree (file_key);
CREATE INDEX ix_results_video_id_revision ON public.results USING btree (video_id, revision);
CREATE INDEX ix_tokens_user_id ON public.tokens USING btree (user_id);
CREATE INDEX ix_videos_project_id ON public.videos USING btree (project_id);
CREATE INDEX ix_withdrawals_idempotency_key ON public.withdrawals USING btree (idempotency_key);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT fk_answers_user_id FOREIGN KEY (user_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT fk_answers_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT fk_invitations_created_by FOREIGN KEY (created_by) REFERENCES public.users(id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT fk_invitations_project_id FOREIGN KEY (project_id) REFERENCES public.projects(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT fk_jobs_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.media
    ADD CONSTRAINT fk_media_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.members
    ADD CONSTRAINT fk_members_project_id FOREIGN KEY (project_id) REFERENCES public.projects(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.members
    ADD CONSTRAINT fk_members_user_id FOREIGN KEY (user_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.question_leases
    ADD CONSTRAINT fk_question_leases_user_id FOREIGN KEY (user_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.question_leases
    ADD CONSTRAINT fk_question_leases_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repeats
    ADD CONSTRAINT fk_repeats_answer_id FOREIGN KEY (answer_id) REFERENCES public.answers(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repeats
    ADD CONSTRAINT fk_repeats_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.results
    ADD CONSTRAINT fk_results_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT fk_tokens_user_id FOREIGN KEY (user_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.track_names
    ADD CONSTRAINT fk_track_names_video_id FOREIGN KEY (video_id) REFERENCES public.videos(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.videos
    ADD CONSTRAINT fk_videos_created_by FOREIGN KEY (created_by) REFERENCES public.users(id);
ALTER TABLE ONLY public.videos
    ADD CONSTRAINT fk_videos_project_id FOREIGN KEY (project_id) REFERENCES public.projects(id);
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT fk_withdrawals_answer_id FOREIGN KEY (answer_id) REFERENCES public.answers(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT fk_withdrawals_user_id FOREIGN KEY (user_id) REFERENCES public.users(id);
