FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/unswap
RUN /opt/unswap/bin/pip install --no-cache-dir --constraint constraints.txt ".[nwb,s3]"

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home unswap && install -d -o unswap -g unswap /data
COPY --from=build /opt/unswap /opt/unswap
ENV PATH="/opt/unswap/bin:$PATH" UNSWAP_DATA_DIR=/data NUMBA_CACHE_DIR=/home/unswap/kernels PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
# Compile the sampler now, so that a new worker does not have to.
RUN python -c "import unswap; unswap.warm_up(divisions=True)"
VOLUME /data
EXPOSE 8000
CMD ["unswap", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-browser"]
