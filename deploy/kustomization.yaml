# kubectl apply --kustomize deploy, once the secret `sandboil` exists: see docs/how-to/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/redis.yaml
  - kubernetes/gateway.yaml
  - kubernetes/worker.yaml
images:
  - name: sandboil
    newName: sandboil # where you pushed the image
    newTag: local
configMapGenerator:
  - name: sandboil-redis
    files: [redis.conf]
  # Settings, which the gateway and the workers share.
  - name: sandboil-settings
    literals: [SANDBOIL_LOG_LEVEL=INFO]
