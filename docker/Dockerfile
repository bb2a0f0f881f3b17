FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/vertiport
COPY requirements.txt /source/
RUN /opt/vertiport/bin/pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN /opt/vertiport/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home --home-dir /tmp vertiport
COPY --from=build /opt/vertiport /opt/vertiport
ENV PATH=/opt/vertiport/bin:$PATH
ENV PYTHONUNBUFFERED=1
ENV VERTIPORT_ENV=production
ENV VERTIPORT_DATA_DIR=/tmp/vertiport
USER 10001
EXPOSE 8000
CMD ["gunicorn", "--config", "python:vertiport_site.web_server", "--bind", "0.0.0.0:8000"]
